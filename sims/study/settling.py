"""One quantity, one value: `[at]`, the board and the scenarios' settings are brought to agree."""

from collections.abc import Iterator
from contextlib import suppress

from chipdb.core.errors import ChipdbError
from chipdb.sims.models.building import ROLES
from chipdb.sims.models.settings import SETTINGS
from chipdb.sims.study.definition import AMBIENT, Study, point_name
from chipdb.sims.study.points import Board, coordinate
from chipdb.sims.study.tolerances import parse_tolerance

_SETTING_FOR = {
    "charge": {"temp": AMBIENT, "r_prog": "r_prog", "v_in": "v_supply"},
    "discharge": {"temp": AMBIENT, "i_out": "load"},
    "boost": {"temp": AMBIENT, "i_out": "load"},
}
_OF_ITS_CHIPS = ("theta_ja", "r_on")


def with_options_as_settings(study: Study) -> Study:
    """`--set` reaches a scenario as it does in `simulate`, so the models' advice holds here too."""
    for label, text in study.board.items():
        takers = [name for name in study.scenarios if _takes(study, name, label)]
        if not takers or ("board", label) not in study.source.overridden:
            continue
        is_of_board = label.partition(".")[0].lower() not in study.parts and _is_number(text)
        for name in takers:
            study = _with_setting(study, name, label, label if is_of_board else text)
        if not is_of_board:
            study = study.without("board", label)
    return study


def _takes(study: Study, scenario: str, label: str) -> bool:
    kind, roles = study.kind_of(scenario), study.scenarios[scenario].roles
    if label in SETTINGS:
        return kind in SETTINGS[label].kinds
    cast = roles or [role for role in ROLES.get(kind, ()) if role in study.parts]
    role, dot, _ = label.partition(".")
    return role in cast if dot else label in _OF_ITS_CHIPS


def _is_number(text: str) -> bool:
    with suppress(ChipdbError):
        return parse_tolerance(text).nominal is not None
    return False


def _with_setting(study: Study, scenario: str, setting: str, text: str) -> Study:
    return study.updated(scenarios={scenario: {"settings": {setting: text}}})


def at_its_point(study: Study, board: Board) -> tuple[Study, list[str]]:
    """The study with its board and its scenarios moved to `[at]`; and a warning of each change."""
    warnings = []
    for label in (*study.board, *study.sweep):
        if (name := point_name(label)) in study.at and study.at[name] != label:
            with study.source.at("at", name):
                study, warning = _board_moved(study, board, label, name)
            warnings += [warning] * bool(warning)
    for scenario in study.scenarios:
        for setting, text in list(_settings_from_point(study, board, scenario)):
            study = _with_setting(study, scenario, setting, text)
    return study, warnings


def _board_moved(study: Study, board: Board, label: str, name: str) -> tuple[Study, str]:
    """Formulas must not go on using a temperature other than the one that the result names."""
    wanted = coordinate("", name, study.at[name], board)
    try:
        own = coordinate("", name, label, board)
    except ChipdbError:  # a namesake in another unit
        return study, ""
    if label in study.sweep:
        raise ChipdbError(f"{label} is swept, and is the point's {name}; leave one of them out")
    if own == wanted:
        return study, ""
    if own.span.low <= wanted.span.low and wanted.span.high <= own.span.high:
        return study, f"limits are read at {name}={wanted.text}, though {label} is {own.text}"
    warning = f"{label} = {study.board[label]} gives way to the point's {name}={wanted.text}"
    return study.updated(board={label: wanted.text}, at=study.at), warning


def _settings_from_point(study: Study, board: Board, scenario: str) -> Iterator[tuple[str, str]]:
    """`[at]` replaces a scenario's own setting. A board value only fills one that is left open."""
    own = study.scenarios[scenario].settings
    for name, setting in _SETTING_FOR.get(study.kind_of(scenario), {}).items():
        namesake = next((label for label in board if point_name(label) == name), None)
        if name in study.at:
            with study.source.at("at", name):
                given = coordinate("", name, study.at[name], board)
            yield setting, given.source or namesake or given.text
        elif setting in board and setting not in own and point_name(setting) == name:
            yield setting, setting
