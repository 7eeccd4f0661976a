"""The manual's examples run, and print what it says they print."""

import re
import runpy
import shlex
import shutil
from itertools import takewhile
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
        joined = re.sub(r'"[^"]*"', lambda quoted: " ".join(quoted[0].split()), block)
        for example in re.split(r"(?m)^(?:\$ |(?=chipdb ))", joined.replace("\\\n", "")):
            command, *shown = example.split("\n")
            if command.startswith("chipdb "):
                yield command, shown if "$ " in block else []
    for block in blocks(page, "text"):
        commands = re.findall(r"(?m)^ +(?:Example: )?(chipdb .*)", block.replace("\\\n", ""))
        yield from ((command, []) for command in commands)


@pytest.fixture(scope="module")
def first_use(tmp_path_factory):
    """The database that a new user gets, made once."""
    path = tmp_path_factory.mktemp("manual") / "chipdb.db"
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("CHIPDB_LIBRARY", raising=False)
        chipdb.init(path, library=True).close()
    return path


@pytest.fixture
def workplace(tmp_path, monkeypatch, first_use):
    """A folder with that database, and with the files that the examples name."""
    shutil.copytree(ROOT / "data/examples", tmp_path / "data/examples")
    shutil.copy(ROOT / "data/examples/lamp.kicad_pcb", tmp_path / "board.kicad_pcb")
    (tmp_path / "datasheets").mkdir()
    (tmp_path / "datasheets/zz1234.pdf").write_bytes(Sheet().table([HEADER, *ROWS]).pdf())
    (tmp_path / "motor.csv").write_text("time,voltage,current\n0,3.8,1\n1,3.6,12\n2,3.8,0\n")
    monkeypatch.setenv("CHIPDB_DB", shutil.copy(first_use, str(tmp_path)))
    monkeypatch.chdir(tmp_path)
    return tmp_path


PAGES = [page for page in ("README.md", *sorted(ROOT.glob("docs/*.md"))) if any(examples(page))]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: Path(page).stem)
def test_commands(cli, workplace, page):
    for command, shown in examples(page):
        words = shlex.split(command, comments=True)[1:]
        arguments = list(takewhile(lambda word: word not in (">", "&&"), words))
        needs_a_server = arguments[0] == "serve" or "team.db" in arguments
        printed = cli(*arguments, *["--help"] * needs_a_server).stdout.split("\n")
        lines = {line.strip() for line in printed}
        assert [line for line in shown if line.strip() not in {*lines, "..."}] == [], command


def test_the_tutorial_tells_what_the_check_finds(cli, workplace):
    (command,) = (text for text, _ in examples("docs/tutorial.md") if "--study" in text)
    found = cli(*shlex.split(command)[1:], "--format", "json").rows
    failed = {row["check"]: row["margin"] for row in found if row["worst_case"] == "fail"}
    assert failed.keys() == {"cell_current", "float_and_protector"}
    assert failed["float_and_protector"] == pytest.approx(4.25 - 4.263)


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
    for page in (ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("[cdis]*/*/README.md")):
        for target in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text("utf-8")):
            assert (page.parent / target).exists(), f"{page.name}: {target}"
