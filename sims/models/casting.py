"""Which part plays which role, and which setting is whose."""

from collections.abc import Mapping

from chipdb.core.errors import ChipdbError, NotFoundError, did_you_mean
from chipdb.core.records import Part
from chipdb.core.vocabulary import vocabulary
from chipdb.sims.assumptions import Assumption, listed
from chipdb.sims.models import roles
from chipdb.sims.models.inputs import Given
from chipdb.sims.models.overrides import Override
from chipdb.sims.models.settings import SETTINGS, Settings

ROLES = {
    "charge": ("charger", "protector", "fet"),
    "discharge": ("protector", "charger", "fet"),
    "boost": ("boost", "protector", "fet"),
    "replay": ("protector", "fet"),
}
"""The roles of each kind of scenario. The first is the one that it cannot do without."""


def cast(
    kind: str, parts: Mapping[str, Part], given: Mapping[str, Given]
) -> tuple[dict[str, Part], list[Assumption]]:
    """The parts by role, with a converter's own protector; and what to say of them."""
    if kind not in ROLES:
        raise NotFoundError(f"no scenario is named '{kind}'; there are {listed(tuple(ROLES))}")
    main, parts = ROLES[kind][0], dict(parts)
    for role, part in parts.items():
        if role not in ROLES[kind]:
            raise ChipdbError(f"{kind} has no role '{role}', only {listed(ROLES[kind])}")
        if (
            part.kinds
            and roles.KINDS.get(role, role) not in part.kinds
            and not any(n.startswith(f"{role}.") for n in given)
        ):
            raise ChipdbError(f"{part.name} is no {role}; it is a {listed(part.kinds)}")
    if main not in parts and kind != "discharge":
        raise ChipdbError(f"{kind} needs a {main}: --part {main}=PART")
    if "fet" in parts and "protector" not in parts:
        raise ChipdbError("a fet is a protector's switch; name that too: --part protector=PART")
    host = parts.get("boost") or parts.get("charger")
    if host is None or "protector" not in host.kinds:
        return parts, []
    if kind != "charge":
        parts.setdefault("protector", host)
    if parts.get("protector") == host:
        return parts, [
            Assumption(host.name, "its blocks share a die, but are warmed each on its own")
        ]
    unused = "its own protector is left out, unless it is given that role too"
    return parts, [Assumption(host.name, unused)]


def sort_settings(
    kind: str, parts: Mapping[str, Part], given: Mapping[str, Given]
) -> tuple[Settings, dict[str, dict[str, Override]]]:
    """Tell the board's settings from those that override something of a part's."""
    settings, overrides = Settings(), {role: dict[str, Override]() for role in parts}
    short = {"theta_ja": f"{ROLES[kind][0]}.theta_ja", "r_on": "protector.r_on"}
    short |= {"v_out": "boost.v_out"}
    for name, value in given.items():
        role, _, key = short.get(name, name).partition(".")
        if name in SETTINGS and kind in SETTINGS[name].kinds:
            settings.put(name, value)
        elif name in SETTINGS:
            raise ChipdbError(f"{name} is no setting of {kind}")
        elif role in roles.TRAITS and (key in vocabulary().terms or key in roles.TRAITS[role]):
            if role not in parts:
                raise ChipdbError(f"{name} is set, but this run has no {role}")
            if key in overrides[role]:
                raise ChipdbError(f"{name} and {overrides[role][key].name} are the same; set one")
            overrides[role][key] = Override(name, value)
        elif name != "cell.ocv":
            raise NotFoundError(f"no setting is named '{name}'.{did_you_mean(name, _known(kind))}")
    if "theta_ja" in given:  # one package has one θJA, however many roles it plays
        for role in (role for role in parts if parts[role] == parts[ROLES[kind][0]]):
            overrides[role].setdefault("theta_ja", Override("theta_ja", given["theta_ja"]))
    return settings, overrides


def _known(kind: str) -> list[str]:
    names = [name for name, setting in SETTINGS.items() if kind in setting.kinds]
    for role in ROLES[kind]:
        plays = roles.KINDS.get(role, role)
        keys = [t.key for t in vocabulary().terms.values() if plays in t.kinds or not t.kinds]
        names += [f"{role}.{key}" for key in (*keys, *roles.TRAITS[role])]
    return [*names, "theta_ja", "r_on", "v_out", "cell.ocv"]
