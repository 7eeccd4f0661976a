"""What a run comes to, in words."""

import numpy as np

from chipdb.sims.figures import shown
from chipdb.sims.models.arrays import Records
from chipdb.sims.models.events import Event, converter_state, protector_state
from chipdb.sims.models.outcomes import Finish
from chipdb.sims.models.physics import state
from chipdb.sims.models.scenario import Scenario

_SAGGING = (state.DUTY_LIMIT, state.CURRENT_LIMIT)
_UNREGULATED = {
    "duty_limit": "the boost is at its largest duty cycle",
    "current_limit": "the boost's switch is at its current limit",
    "pass_through": "the input is above it",
}


def conclusion(scenario: Scenario, finish: Finish, log: Records, events: list[Event]) -> str:
    """Broken ratings come first, as nothing that follows holds without them."""
    broken = "".join(f"{rating}. " for rating in broken_ratings(scenario, finish, log))
    troubles = _lost_regulation(events) + _chatter(finish, log)
    return broken + troubles + _ending(scenario, finish, events)


def broken_ratings(scenario: Scenario, finish: Finish, log: Records) -> tuple[str, ...]:
    return (*map(str, scenario.broken), *_overheated(scenario, finish, log))


def _ending(scenario: Scenario, finish: Finish, events: list[Event]) -> str:
    end = finish.state[0]
    when = shown(float(end["time"]), "s")
    latched, ending = int(end["latched"]), end["ending"]
    protector = protector_state(latched, charger_present=True)
    if ending == state.UNSETTLED:
        return f"The board oscillates: the run was given up after {when}."
    if scenario.kind == "replay":
        first = next(iter(events), None)
        return (
            f"It trips on {first.event} at {shown(first.time, 's', 6)}."
            if first
            else "It does not trip."
        )
    if ending == state.EMPTY:
        return f"The cell reaches the lower end of its curve after {when}."
    if scenario.fixed["use.run_on"]:
        return f"The run was ended after {when}, as set."
    if scenario.kind != "charge":
        return _load_conclusion(finish, protector)
    if ending == state.TIMEOUT:
        return f"The charge has not terminated after {when}: {_why_endless(finish)}."
    if latched & state.BLOCKS_CHARGE:
        return f"The protector stops the charge on {protector} after {when}; it does not terminate."
    stage = converter_state("charge", latched, state.IDLE)
    if stage == "terminated":
        return f"The charge terminates after {shown(float(end['full_at']), 's')}."
    return f"The charger is held off by {stage} after {when}."


def _load_conclusion(finish: Finish, protector: str) -> str:
    end, boost = finish.state[0], finish.boost[0]
    if end["ending"] == state.TIMEOUT:
        how = "is still supplied" if end["regime"] not in _SAGGING else "still gets too little"
        return f"The load {how} after {shown(float(end['time']), 's')}."
    when = shown(float(end["cut_at"]), "s")
    if end["latched"] & state.BLOCKS_DISCHARGE:
        return f"The protector cuts the load on {protector} after {when}."
    start, stop = (shown(float(boost[name]), "V") for name in ("v_start", "v_uvlo_falling"))
    if end["cut_at"] > 0:
        return f"The boost turns off after {when}, as its input falls below {stop}."
    needs = f"it needs {start} to start"
    if boost["v_uvlo_falling"] > 0:
        needs = f"its lockout is {stop}" + ("" if start == stop else f", and {needs}")
    return f"The boost is off: {needs}."


def _lost_regulation(events: list[Event]) -> str:
    """A sentence and a space, if the boost's output ever leaves its set voltage."""
    for event in events:
        if (cause := _UNREGULATED.get(event.event)) and event.v_out is not None:
            if event.time:
                return f"After {shown(event.time, 's')} the output is not regulated: {cause}. "
            output = shown(event.v_out, "V", 3)
            return f"From the start the output is not regulated ({output}): {cause}. "
    return ""


def _chatter(finish: Finish, log: Records) -> str:
    """A cut takes no time, and so leaves no event, if the unloaded cell releases it at once."""
    protector, since = finish.protector[0], 0.0
    low = (log["v_cell"] < protector["v_overdischarge"]) & (
        log["latched"] & state.OVERDISCHARGE == 0
    )
    for n in np.flatnonzero(low):
        since = since if n and low[n - 1] else log["time"][n]
        if log["time"][n] - since > 2 * protector["t_overdischarge"] > 0:
            first = shown(float(since + protector["t_overdischarge"]), "s")
            return (
                f"After {first} the protector keeps cutting the load for a moment, as the "
                "unloaded cell recovers past its release voltage. "
            )
    return ""


def _hottest_boost(finish: Finish, log: Records) -> float:
    """Its figures are those of the start, and it draws more as the cell runs down."""
    boost, running = finish.boost[0], log[(log["current"] > 0) & (log["v_out"] > 0)]
    passed = np.minimum(running["load"] * running["v_out"] / boost["v_out"], running["current"])
    switched = running["current"] - passed
    loss = running["current"] * (switched * boost["r_on_low"] + passed * boost["r_on_high"])
    return float(finish.use[0]["ambient"] + boost["theta_ja"] * loss.max(initial=0.0))


def _overheated(scenario: Scenario, finish: Finish, log: Records) -> list[str]:
    end = finish.state[0]
    hottest = dict.fromkeys(("protector", "fet"), end["peak_protector_temperature"])
    hottest["charger"] = end["peak_charger_temperature"]
    hottest["boost"] = _hottest_boost(finish, log)
    return [told for j in scenario.junctions if (told := j.broken(float(hottest[j.role])))]


def _why_endless(finish: Finish) -> str:
    end, limit = finish.state[0], float(finish.charger["i_termination"][0])
    if end["load"] >= limit:
        load = shown(float(end["load"]), "A")
        return f"the load of {load} is not below the termination current of {shown(limit, 'A')}"
    if end["regime"] == state.DROPOUT:
        return "the supply is too low to reach the float voltage"
    return "it is too slow; allow more time with timeout"


def cautions(scenario: Scenario, finish: Finish, log: Records) -> list[str]:
    """What shows only once the run is over."""
    said = []
    top, figures = scenario.curve.soc[-1], finish.figures[0]
    if log["soc"].max() > top + 1e-3:
        voltage = shown(scenario.curve.voltage[-1], "V")
        said.append(f"the cell's curve ends at {voltage}; its last segment is extended past that")
    if figures["peak_current"] > 2 * figures["input_current"]:
        said.append(
            "the inductor's current would reverse at this load; a converter that skips pulses "
            "has other duty, ripple and peak current"
        )
    if scenario.kind == "replay" and finish.state[0]["timing"]:
        said.append("the trace ends while a protection delay is still running")
    return said
