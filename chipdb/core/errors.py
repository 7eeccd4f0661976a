"""Errors that a user can mend. Each message names the cause, the place and, if any, the remedy."""

import difflib
from collections.abc import Iterable


class ChipdbError(Exception):
    """Bad input or usage. The command line prints it and exits with status 2."""


class NotFoundError(ChipdbError):
    """A name matches no part, parameter or run."""


class AmbiguousError(ChipdbError):
    """A name matches several things; the message lists them."""


class LimitError(ChipdbError):
    """An input is beyond one of the limits in `chipdb.core.limits`."""


class MissingExtraError(ChipdbError):
    """An optional dependency is not installed."""

    def __init__(self, job: str, extra: str) -> None:
        super().__init__(job, extra)

    def __str__(self) -> str:
        job, extra = self.args
        return f"{job} needs the '{extra}' extra: in the source folder, pip install '.[{extra}]'"


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """A sentence, with a leading space, that offers the nearest known names; or nothing."""
    spellings = {candidate.casefold(): candidate for candidate in known}
    wanted = name.casefold()
    near = difflib.get_close_matches(wanted, spellings, n=4)
    near += [s for s in spellings if wanted and wanted in s and s not in near]
    return f" Did you mean {', '.join(spellings[s] for s in near[:5])}?" if near else ""
