"""The result of one run: events, outcomes, waveforms, and what it all means."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from math import isfinite
from typing import TYPE_CHECKING

from chipdb.files.disk import written_whole
from chipdb.files.targets import PLOTS, FilePath, target_format
from chipdb.sims.assumptions import sentences
from chipdb.sims.models.arrays import Records
from chipdb.sims.models.conclusions import broken_ratings, cautions, conclusion
from chipdb.sims.models.events import (
    Event,
    converter_state,
    find_events,
    pin_levels,
    protector_state,
)
from chipdb.sims.models.inputs import known_unit
from chipdb.sims.models.outcomes import read_outcomes
from chipdb.sims.models.scenario import Scenario
from chipdb.sims.models.single import run_logged

if TYPE_CHECKING:
    import polars as pl


@dataclass(frozen=True, slots=True)
class Simulation:
    """One board, run once."""

    kind: str
    parts: Mapping[str, str]
    events: tuple[Event, ...]
    outcomes: Mapping[str, float | None]
    """In the units of `outcome_fields`; None where there is none, as for a time never reached."""
    conclusion: str
    """What came of it, after any broken ratings."""
    broken_ratings: tuple[str, ...]
    assumptions: tuple[str, ...]
    _scenario: Scenario = field(repr=False, compare=False)
    _log: Records = field(repr=False, compare=False)

    def fields(self) -> list[dict[str, object]]:
        """The events, as `--format json` prints them."""
        return [asdict(event) for event in self.events]

    def outcome_fields(self) -> list[dict[str, object]]:
        return [
            {
                "outcome": o.name,
                "value": self.outcomes[o.name],
                "unit": o.unit,
                "meaning": o.meaning,
            }
            for o in self._scenario.outcomes
        ]

    def waveforms(self) -> "pl.DataFrame":
        """A row for each step. Where something switches, two rows share a time."""
        import polars as pl

        log, scenario = self._log, self._scenario
        filled = scenario.filled
        latched, charging = log["latched"].tolist(), self.kind == "charge"
        columns = {
            "time": log["time"] + scenario.start,
            "voltage": log["v_cell"],
            "current": 0.0 - log["current"] if charging else log["current"],
        }
        for name, values, modelled in (
            ("demand", log["load"], self.kind == "replay"),
            ("soc", 100 * log["soc"], "cell.capacity" in filled),
            ("v_pack", log["v_pack"], self.kind != "replay" and "protector" in self.parts),
            ("v_out", log["v_out"], self.kind == "boost"),
            ("drain", log["drain"], log["drain"].any()),
            ("charger_temperature", log["charger_temperature"], "charger.theta_ja" in filled),
            ("protector_temperature", log["protector_temperature"], "protector.theta_ja" in filled),
        ):
            if modelled:
                columns[name] = values
        words = {pin: [pin_levels(bits)[pin] for bits in latched] for pin in scenario.status_pins}
        if self.kind in ("charge", "boost"):
            pairs = zip(latched, log["regime"].tolist(), strict=True)
            words["charger" if charging else "boost"] = [
                converter_state(self.kind, *p) for p in pairs
            ]
        if "protector" in self.parts:
            words["protector"] = list(map(protector_state, latched, log["charger_present"]))
        return pl.DataFrame(columns | words).unique(maintain_order=True)

    def write_waveforms(self, path: FilePath) -> None:
        """Write `waveforms` as Parquet, CSV or another table format, by the ending of `path`."""
        from chipdb.files.frames import write_tables

        write_tables(path, {"waveforms": self.waveforms()})

    def write_plot(self, path: FilePath) -> None:
        """Draw the waveforms and events as PNG, SVG or PDF, by the ending of `path`."""
        from chipdb.sims.models.plot import draw

        chosen = target_format(path, PLOTS)
        title = f"{self.kind.capitalize()}: {' + '.join(dict.fromkeys(self.parts.values()))}"
        with written_whole(path) as scratch:
            draw(title, self.waveforms(), self.events).savefig(scratch, format=chosen)


def run_scenario(scenario: Scenario) -> Simulation:
    finish, log = run_logged(scenario)
    events = find_events(scenario, log, int(finish.state["ending"][0]))
    values = read_outcomes(scenario.kind, scenario.outcomes, finish)
    outcomes = {}
    for outcome in scenario.outcomes:
        value = float(values[outcome.name][0] / float(known_unit(outcome.unit).scale))
        outcomes[outcome.name] = value if isfinite(value) else None
    return Simulation(
        scenario.kind,
        scenario.parts,
        tuple(events),
        outcomes,
        conclusion(scenario, finish, log, events),
        broken_ratings(scenario, finish, log),
        (*sentences(scenario.assumptions), *cautions(scenario, finish, log)),
        scenario,
        log,
    )
