"""What a release stored opens whole, and what it offered is still offered."""

import json
import shutil
from pathlib import Path

import pytest
from released import freeze

import chipdb

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/offered.json"))
pytestmark = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


def recorded(release, name):
    return json.loads((release / f"{name}.json").read_text("utf-8"))


def assert_whole(db, release):
    """Later releases may add fields, and change none."""
    now, then = freeze.contents(db), recorded(release, "contents")
    assert now.keys() == then.keys()
    for part, tables in then.items():
        for table, old in tables.items():
            pairs = zip(now[part][table], old, strict=True)
            assert [{field: new[field] for field in was} for new, was in pairs] == old


def test_its_commands_flags_routes_and_python_names_are_offered(release):
    now = freeze.offered()
    for kind, names in recorded(release, "offered").items():
        assert names
        assert sorted(set(names) - set(now[kind])) == []


def test_its_database_opens_whole(release, tmp_path):
    with chipdb.connect(shutil.copy(release / "parts.db", tmp_path)) as db:
        assert_whole(db, release)


def test_its_runs_repeat_with_the_same_counts(release, tmp_path):
    with chipdb.connect(shutil.copy(release / "parts.db", tmp_path)) as db:
        runs = [chipdb.get_run(db, run.id) for run in chipdb.list_runs(db)]
        assert len(runs) == len(freeze.STUDIES)
        for run in runs:
            again = chipdb.YieldJob.repeating(db, run.id).run().fields()
            assert counts(again) == counts(run.summary)


def counts(results):
    return {(str(row["parts"]), row["requirement"], row["failures"]) for row in results}


def test_its_archive_opens_whole(release, empty):
    assert empty.ingest(release / "parts.chipdb").failures == ()
    assert_whole(empty, release)
