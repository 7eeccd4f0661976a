"""Write `data/library` anew from the labelled documents in `../shared`: `make library`.

With words after it, only the documents whose names hold one are read, and the others stay.
`data/library/README.md` says what is admitted.
"""

import sys
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import pypdfium2
from second_reading import ROOT, SHARED, SecondReading

import chipdb
from chipdb.api.facts import facts_only
from chipdb.store.library import library_text

LIBRARY = ROOT / "data/library"
ANSWER_KEYS = ROOT / "tests/answer_keys"


@dataclass(frozen=True)
class Candidate:
    document: Path
    labels: Path
    precedence: int

    @property
    def questions(self) -> Path:
        """Those for a folder that has none of its own may be among the answer keys."""
        beside = self.labels.with_suffix(".json")
        return beside if beside.exists() else ANSWER_KEYS / self.labels.parent.name / beside.name

    @property
    def target(self) -> Path:
        return LIBRARY / f"{self.labels.parent.name}-{self.labels.stem}.json"


@dataclass(frozen=True)
class Verdict:
    objections: list[str]
    text: str = ""
    families: int = 0
    unchecked_keys: int = 0


def candidates() -> Iterator[Candidate]:
    """The most used parts first, as the first of several namesakes answers to the bare name."""
    sheets = SHARED / "datasheets"
    batches = sorted(folder for folder in ANSWER_KEYS.iterdir() if folder.name.isdigit())
    folders = [(sheets / name, sheets / name) for name in ("field", "wide")]
    folders += [(batch, sheets / "pool" / batch.name) for batch in batches]
    labelled = (
        (document, labels)
        for labels_in, documents_in in folders
        for labels in sorted(labels_in.glob("*.csv"))
        for suffix in (".pdf", ".md")
        if (document := documents_in / f"{labels.stem}{suffix}").exists()
    )
    return (Candidate(*pair, precedence) for precedence, pair in enumerate(labelled, 1))


def judged(candidate: Candidate) -> Verdict:
    """What is checked is what is written: the datasheet without its sentences."""
    try:
        sheet = facts_only(chipdb.extract(candidate.document), _text(candidate.document))
    except chipdb.ChipdbError as error:
        return Verdict([str(error)])
    if not sheet.parts:
        return Verdict(["no part was found"])
    second = SecondReading(sheet, candidate.labels, candidate.questions)
    return Verdict(
        second.objections(),
        library_text(second.agreed(), candidate.precedence),
        len({part.family for part in sheet.parts}),
        second.unchecked_keys(),
    )


def _text(document: Path) -> str:
    if document.suffix != ".pdf":
        return document.read_text("utf-8")
    return "\n".join(
        page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(document)
    )


def main(words: list[str]) -> None:
    chosen = [c for c in candidates() if not words or any(w in c.document.name for w in words)]
    with ProcessPoolExecutor() as pool:
        verdicts = list(pool.map(judged, chosen))
    for old in [c.target for c in chosen] if words else list(LIBRARY.glob("*.json")):
        old.unlink(missing_ok=True)
    for candidate, verdict in zip(chosen, verdicts, strict=True):
        if verdict.objections:
            print(f"left out: {candidate.target.stem}", *verdict.objections, sep="\n    ")
        else:
            candidate.target.write_text(verdict.text, "utf-8", newline="\n")
    admitted = [verdict for verdict in verdicts if not verdict.objections]
    print(
        f"{len(admitted)} of {len(chosen)} documents admitted, with "
        f"{sum(verdict.families for verdict in admitted)} families; in "
        f"{sum(verdict.unchecked_keys for verdict in admitted)} rows the label leaves the key open"
    )


if __name__ == "__main__":
    main(sys.argv[1:])
