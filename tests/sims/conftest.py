from threading import Event

import pytest

from chipdb.api.database import init
from chipdb.sims.results.counting import run_plan
from chipdb.sims.results.result import YieldResult
from chipdb.sims.sampling.workers import threads
from chipdb.sims.study.definition import Study
from chipdb.sims.study.plan import make_plan


@pytest.fixture(scope="session")
def catalogue_path(tmp_path_factory):
    path = tmp_path_factory.mktemp("yields") / "catalogue.db"
    init(path).close()
    return path


@pytest.fixture
def catalogue(catalogue_path, no_real_database, monkeypatch):
    """The bundled parts, also as the database of `cli`."""
    from chipdb.api.database import connect

    monkeypatch.setenv("CHIPDB_DB", str(catalogue_path))
    with connect(catalogue_path) as db:
        yield db


@pytest.fixture(scope="session")
def run():
    """`run("x > 0", board={...}, protector=[part])`: a study on parts that are in no database."""

    def run(*requirements, **keys):
        roles = {role: keys.pop(role) for role in ("charger", "protector") if role in keys}
        names = {role: [part.name for part in parts] for role, parts in roles.items()}
        data = {"parts": names, "requirements": requirements, "seed": 0, "samples": 20_000}
        plan = make_plan(Study.from_data(data | keys), roles)
        with threads(1, Event()) as workers:
            return YieldResult(plan, run_plan(plan, workers, lambda *_: None), plan.warnings)

    return run
