"""What every offline page shares: the template engine, the frame and the stylesheet."""

from functools import cache
from importlib.resources import files

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from chipdb.core.quantities import format_quantity
from chipdb.core.version import VERSION


@cache
def stylesheet() -> str:
    return (files("chipdb.reports") / "templates/style.css").read_text("utf-8")


@cache
def templates(package: str = "chipdb.reports") -> Environment:
    environment = Environment(
        loader=PackageLoader(package),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals.update(version=VERSION, stylesheet=Markup(stylesheet()))
    environment.filters["quantity"] = format_quantity
    return environment


def render(template: str, **values: object) -> str:
    """A page from `templates/`. Every value is escaped unless it is `Markup`."""
    return templates().get_template(template).render(values)
