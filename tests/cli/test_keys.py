"""`chipdb keys`, and the page that lists the same."""

import json
import runpy
from pathlib import Path

DOCS = Path(__file__).parents[2] / "docs"


def test_a_kind_has_its_own_keys_and_the_general_ones(cli):
    listed = json.loads(cli("keys", "--kind", "supervisor", "--format", "json").stdout)
    found = {one["key"]: (one["unit"], one["name"], one["kinds"]) for one in listed}
    assert found["v_reset"] == ("V", "Reset threshold", ["supervisor"])
    assert "v_in" in found
    assert "v_float" not in found


def test_an_unknown_kind_lists_the_kinds(cli):
    assert "load_switch" in cli("keys", "--kind", "relay", status=2).stderr


def test_the_page_is_current():
    fresh = runpy.run_path(str(DOCS / "keys.py"))["page"]()
    assert (DOCS / "keys.md").read_text("utf-8") == fresh, "run `make docs`"
