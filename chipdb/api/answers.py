"""What parts promise at an operating point."""

from chipdb.api.database import Database
from chipdb.api.results import Records
from chipdb.spec import Answer, Point, PointLike, keys_of, resolve


def values_at(db: Database, part: str, *keys: str, at: PointLike = None) -> Records[Answer]:
    """Each key's one value for a part or family, at a point such as `{"temp": "0..60"}`."""
    point = Point.parse(at)
    found = (
        a for p in db.parts(part) for key in keys or keys_of(p) for a in resolve(p, key, point)
    )
    return Records(found, Answer.fields)
