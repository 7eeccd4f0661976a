"""Plots for pages, as addresses for `<img src>`. No pyplot and no rcParams, so threads are safe."""

import base64
import io
from collections.abc import Sequence
from threading import Lock

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator
from numpy.typing import NDArray

from chipdb.reports.fonts import drawable, families

_Values = NDArray[np.float64]
_TONES = {"pass": "#17683a", "unknown": "#b07400", "fail": "#b0261c"}
_UPPER, _LOWER, _RULE = "#1f5fa8", "#d9730d", "#d8dde4"
_BINS = 60
_WIDTH = 4.8  # inches: text stays legible when a phone shrinks the plot
_MILLION = 1e6
_DRAWING = Lock()  # Matplotlib's caches of text are shared between figures


def intervals(rows: Sequence[tuple[str, str, float, float, float]], label: str) -> str:
    """Rows of name, verdict, low, estimate and high, in ppm. Zero shows as an arrow."""
    axes = _axes([name for name, *_ in rows], label, row_height=0.38, lift=0.2)
    floor = min(low or high for _, _, low, _, high in rows) / 5
    for y, (_, verdict, low, estimate, high) in enumerate(rows):
        axes.axhline(-y, color=_RULE, linewidth=0.6, zorder=0)
        axes.plot([max(low, floor), high], [-y, -y], color=_TONES[verdict], marker="|")
        axes.plot(
            estimate or floor, -y, "o" if estimate else "<", color=_TONES[verdict], clip_on=False
        )
    axes.set(xscale="log", ylim=(0.6 - len(rows), 0.7))
    axes.xaxis.set_major_locator(LogLocator(numticks=5))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda x, _: f"{x:,.0f}" if x >= 1 else f"{x:g}"))
    axes.xaxis.set_minor_locator(NullLocator())
    axes.set_xlim(right=min(max(axes.get_xlim()[1], 100 * floor), _MILLION))
    return _address(axes)


def histograms(rows: Sequence[tuple[str, _Values, _Values]], label: str) -> str:
    """Rows of a name and two samples, blue and orange. One that does not vary is a line."""
    axes = _axes(
        [name for name, *_ in rows], label, row_height=0.55 if len(rows) > 2 else 0.9, lift=0.66
    )
    for y, (_, *samples) in enumerate(rows):
        axes.axhline(-y, color=_RULE, linewidth=0.6, zorder=0)
        for values, colour in zip(samples, (_UPPER, _LOWER), strict=True):
            _histogram(axes, values[np.abs(values) < 1e150], -y, colour)
    axes.set_ylim(0.9 - len(rows), 0.95 if rows[0][0] else 0.7)
    axes.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
    axes.ticklabel_format(axis="x", useOffset=False)
    return _address(axes)


def varies(values: _Values) -> bool:
    """By more than a solver's noise."""
    finite = values[np.abs(values) < 1e150]
    return bool(len(finite) and np.ptp(finite) > 1e-6 * np.abs(finite).max())


def _histogram(axes: Axes, values: _Values, base: float, colour: str) -> None:
    if not len(values):
        return
    low, high = values.min(), values.max()
    if not varies(values):
        axes.plot([low, low], [base, base + 0.62], color=colour, linewidth=2)
        return
    counts, edges = np.histogram(values, _BINS)
    heights = base + 0.6 * counts / counts.max()
    axes.stairs(heights, edges, baseline=base, fill=True, color=colour, alpha=0.55)
    axes.plot([low, high], [base, base], color=colour, linewidth=1.2, marker="|", ms=4)


def _axes(names: Sequence[str], label: str, row_height: float, lift: float) -> Axes:
    """Each name stands `lift` above its row, and so takes none of the width."""
    axes = Figure(figsize=(_WIDTH, 0.6 + row_height * len(names)), layout="constrained").subplots()
    style = {"fontsize": 9, "fontfamily": families(), "parse_math": False, "in_layout": False}
    for y, name in enumerate(names):
        axes.text(0, lift - y, drawable(name)[:60], style, transform=axes.get_yaxis_transform())
    axes.set_yticks([])
    axes.set_xlabel(label, fontsize=9)
    axes.tick_params(labelsize=9, left=False)
    axes.spines[["left", "top", "right"]].set_visible(False)
    axes.grid(axis="x", color=_RULE, linewidth=0.6)
    axes.set_axisbelow(True)
    return axes


def _address(axes: Axes) -> str:
    assert isinstance(axes.figure, Figure)
    image = io.BytesIO()
    with _DRAWING:
        axes.figure.savefig(image, format="svg", metadata={"Date": None})
    return f"data:image/svg+xml;base64,{base64.b64encode(image.getvalue()).decode()}"
