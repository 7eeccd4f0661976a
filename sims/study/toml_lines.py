"""Where a study came from, so that an error can name the line. tomllib keeps no positions."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from chipdb.core.errors import ChipdbError


@dataclass(frozen=True, slots=True)
class Source:
    name: str = ""
    text: str = ""
    folder: Path | None = None
    """Set only for a study that was read from a file: no other may name files."""
    overridden: frozenset[tuple[str, str]] = frozenset()
    """Keys of tables whose values no longer come from the text."""

    def error(self, path: Sequence[str | int], message: str) -> ChipdbError:
        return ChipdbError(self._place(path) + message)

    @contextmanager
    def at(self, *path: str | int) -> Iterator[None]:
        """Put the place of this key in front of any error in the block."""
        try:
            yield
        except ChipdbError as error:
            raise type(error)(self._place(path) + str(error)) from None

    def _place(self, path: Sequence[str | int]) -> str:
        """Follow the keys down the text. One that is not there came from an option."""
        found, header = 0, ""
        steps = [piece for step in path for piece in _pieces(step)]
        for depth, step in enumerate(steps):
            if isinstance(step, int):  # the n-th [[table]]
                headers = list(re.finditer(rf"(?mi)^[ \t]*\[\[ *{header}", self.text))
                found = headers[step].start() if depth == 1 and step < len(headers) else found
                continue
            header = re.escape(step)
            key = re.compile(rf"""(?mi)^[^#\n]*?(?<![\w-]){header}["']?[ \t]*[]=.]""")
            if step and (match := key.search(self.text, found)):
                found = match.start()
            else:
                return ""
        overridden = tuple(path[:2]) in self.overridden
        line = self.text.count("\n", 0, found) + 1
        return f"{self.name}, line {line}: " if self.name and path and not overridden else ""


def _pieces(step: str | int) -> Sequence[str | int]:
    return step.split(".") if isinstance(step, str) else [step]
