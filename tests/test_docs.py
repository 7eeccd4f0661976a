"""The manual's examples run, and print what it says they print."""

import re
import runpy
import shlex
import shutil
from pathlib import Path

import pytest
from pdfs import HEADER, ROWS, Sheet

import chipdb

ROOT = Path(__file__).parents[1]


def blocks(page, language):
    text = (ROOT / page).read_text("utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.MULTILINE | re.DOTALL)


def examples(page):
    """Each `chipdb` command of a page, with the lines of output that are shown for it."""
    for block in blocks(page, "(?:sh|console)"):
        for example in re.split(
            r"^(?:\$ |(?=chipdb ))", block.replace("\\\n", ""), flags=re.MULTILINE
        ):
            command, *shown = example.split("\n")
            if command.startswith("chipdb "):
                yield shlex.split(command, comments=True)[1:], shown if "$ " in block else []


@pytest.fixture
def workplace(tmp_path, monkeypatch):
    """A folder with the files that the examples name."""
    shutil.copytree(ROOT / "data/examples", tmp_path / "data/examples")
    (tmp_path / "datasheets").mkdir()
    (tmp_path / "datasheets/zz1234.pdf").write_bytes(Sheet().table([HEADER, *ROWS]).pdf())
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize("page", ["README.md", "docs/tutorial.md"])
def test_commands(cli, workplace, page):
    for study in blocks(page, "toml"):
        (workplace / "board.toml").write_text(study, "utf-8")
    found = list(examples(page))
    assert len(found) > 3
    for arguments, shown in found:
        runs_for_ever = arguments[0] == "serve"
        printed = cli(*arguments, *["--help"] * runs_for_ever).stdout.split("\n")
        lines = {line.strip() for line in printed}
        assert [line for line in shown if line.strip() not in {*lines, "..."}] == [], arguments


def test_python_examples(workplace):
    names = {}
    for block in blocks("docs/python.md", "python"):
        exec(block, names)
    assert names["row"].max == 4.35


def test_every_public_name_exists_and_is_documented():
    page = (ROOT / "docs/python.md").read_text("utf-8")
    assert [name for name in chipdb.__all__ if not re.search(rf"\b{name}\b", page)] == []
    assert [getattr(chipdb, name).__name__ for name in chipdb.__all__] == chipdb.__all__


def test_the_command_reference_is_current():
    fresh = runpy.run_path(str(ROOT / "docs/commands.py"))["page"]()
    assert (ROOT / "docs/commands.md").read_text("utf-8") == fresh, "run `make docs`"


def test_every_command_shows_an_example():
    for text in blocks("docs/commands.md", "text"):
        assert re.search(r"Examples?:\s+chipdb ", text), text


def test_links_lead_somewhere():
    for page in (ROOT / "README.md", *ROOT.glob("docs/*.md")):
        for target in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text("utf-8")):
            assert (page.parent / target).exists(), f"{page.name}: {target}"
