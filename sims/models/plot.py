"""A picture of one run."""

from collections.abc import Sequence

import polars as pl
from matplotlib.figure import Figure

from chipdb.reports.fonts import drawable, families
from chipdb.sims.models.events import Event

_PANELS = {
    "Voltage (V)": {"voltage": "cell", "v_out": "output"},
    "Current (A)": {"current": "cell", "demand": "recorded"},
    "Charge (%)": {"soc": "cell"},
    "Junction (°C)": {"charger_temperature": "charger", "protector_temperature": "protector"},
}
_TIME_UNITS = (
    ("d", 86_400.0),
    ("h", 3600.0),
    ("min", 60.0),
    ("s", 1.0),
    ("ms", 1e-3),
    ("µs", 1e-6),
)
_MOST_LABELS = 30
_LABEL_WIDTH = 0.018
"""As a share of the time axis. Events closer than this share a label."""


def draw(title: str, waveforms: pl.DataFrame, events: Sequence[Event]) -> Figure:
    """A `Figure` of its own and not pyplot's, so that threads can draw side by side."""
    panels = {
        label: present
        for label, lines in _PANELS.items()
        if (present := {column: name for column, name in lines.items() if column in waveforms})
    }
    span = waveforms["time"][-1] - waveforms["time"][0]
    unit, seconds = next((u for u in _TIME_UNITS if span >= 2 * u[1]), _TIME_UNITS[-1])
    figure = Figure(figsize=(9, 1.8 + 1.7 * len(panels)), dpi=120, layout="constrained")
    figure.suptitle(drawable(title), parse_math=False, fontfamily=families())
    axes = figure.subplots(len(panels), sharex=True)
    for panel, (label, lines) in zip(axes, panels.items(), strict=True):
        for style, (column, name) in zip(("-", "--"), lines.items(), strict=False):
            panel.plot(waveforms["time"] / seconds, waveforms[column], style, label=name)
        for event in events[: 10 * _MOST_LABELS]:
            panel.axvline(event.time / seconds, color="0.75", linewidth=0.7, zorder=0)
        panel.set_ylabel(label)
        panel.ticklabel_format(axis="y", useOffset=False)
        panel.spines[["top", "right"]].set_visible(False)
        if list(lines.values()) != ["cell"]:
            panel.legend(frameon=False, loc="upper left", bbox_to_anchor=(1, 1))
    axes[-1].set_xlabel(f"Time ({unit})")
    for time, names in _labels(events, span)[:_MOST_LABELS]:
        axes[0].annotate(
            names[0] + (f" (+{len(names) - 1})" if len(names) > 1 else ""),
            (time / seconds, 1.02),
            xycoords=("data", "axes fraction"),
            rotation=60,
            fontsize=8,
        )
    return figure


def _labels(events: Sequence[Event], span: float) -> list[tuple[float, list[str]]]:
    groups: list[tuple[float, list[str]]] = []
    for event in events:
        if not groups or event.time - groups[-1][0] > _LABEL_WIDTH * span:
            groups.append((event.time, []))
        groups[-1][1].append(event.event)
    return groups
