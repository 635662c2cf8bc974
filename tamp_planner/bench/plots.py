"""Plots of a suite's results."""

from __future__ import annotations

import math
import statistics
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter

from tamp_planner.bench.summary import Result

LEGEND_WIDTH = 100  # in letters


def write_plots(results: Sequence[Result], folder: Path) -> None:
    methods = list(dict.fromkeys(result.row.method for result in results))
    colours = {method: colormaps["tab10"](index % 10) for index, method in enumerate(methods)}
    figures = {"times.png": _times(results, colours), "solved.png": _solved(results, colours)}
    if any(result.row.improve_time for result in results):
        figures["costs.png"] = _costs(results, colours)
    columns = max(1, LEGEND_WIDTH // (max(map(len, methods)) + 8))
    for name, figure in figures.items():
        for axes in figure.axes:
            _label_seconds(axes)
        handles = {
            label: line for axes in figure.axes for line, label in zip(*axes.get_legend_handles_labels(), strict=True)
        }
        figure.legend(handles.values(), handles, loc="outside upper center", ncols=columns, frameon=False)
        figure.savefig(folder / name, dpi=100)


def _label_seconds(axes: Axes) -> None:
    earliest, latest = axes.get_xlim()
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if latest < 300 * earliest else (1,)))
    axes.xaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_minor_formatter(NullFormatter())


def _times(results: Sequence[Result], colours: dict[str, Any]) -> Figure:
    """Each run as a dot, each median as a bar, and each failure as a cross at the time limit."""
    families = list(dict.fromkeys(result.row.family for result in results))
    figure = Figure((8, 1.5 + len(families) * (0.15 + 0.07 * len(colours))), layout="constrained")
    axes = figure.subplots()
    for result in results:
        method, times = result.row.method, np.array(result.times)
        level = families.index(result.row.family) + 0.8 * ((list(colours).index(method) + 0.5) / len(colours) - 0.5)
        style = {"color": colours[method], "linestyle": ""}
        axes.plot(times, np.full(len(times), level), marker=".", markersize=4, alpha=0.4, **style)
        axes.plot(np.median(times), level, marker="|", markersize=8, markeredgewidth=2, label=method, **style)
        if math.isinf(times[-1]):
            axes.plot(result.row.time_limit, level, marker="x", **style)
    axes.set(xscale="log", xlabel="planning time (s); x marks failures", ylim=(len(families) - 0.5, -0.5))
    axes.set_yticks(range(len(families)), families)
    axes.set_yticks(np.arange(len(families)) + 0.5, minor=True)
    axes.tick_params(axis="y", which="both", length=0)
    axes.grid(axis="y", which="minor", alpha=0.3)
    axes.grid(axis="x", alpha=0.3)
    return figure


def _solved(results: Sequence[Result], colours: dict[str, Any]) -> Figure:
    figure = Figure((8, 4), layout="constrained")
    axes, limit = figure.subplots(), max(result.row.time_limit for result in results)
    for method, colour in colours.items():
        times = np.sort([time for result in results if result.row.method == method for time in result.times])
        moments = np.append(times[np.isfinite(times)], limit)
        shares = 100 * np.searchsorted(times, moments, side="right") / len(times)
        axes.step(moments, shares, where="post", color=colour, label=method)
    axes.set(xscale="log", xlabel="planning time (s)", ylabel="runs solved (%)", ylim=(0, 102))
    axes.grid(alpha=0.3)
    return figure


def _costs(results: Sequence[Result], colours: dict[str, Any]) -> Figure:
    """The solved runs' median cost, from the median time of a first plan. A run with none yet counts at its first."""
    families = list(dict.fromkeys(result.row.family for result in results if result.row.improve_time))
    columns = min(2, len(families))
    figure = Figure((8, 1 + 3 * math.ceil(len(families) / columns)), layout="constrained")
    longest = max(record.planning_time for result in results for record in result.records)
    for number, family in enumerate(families, 1):
        axes = figure.add_subplot(math.ceil(len(families) / columns), columns, number)
        for result in (result for result in results if result.row.family == family and result.solved):
            histories = [[*record.costs, (record.planning_time, record.cost)] for record in result.solved]
            moments = np.geomspace(statistics.median(history[0][0] for history in histories), longest, 200)
            costs = [statistics.median(_cost_at(history, moment) for history in histories) for moment in moments]
            axes.step(moments, costs, where="post", color=colours[result.row.method], label=result.row.method)
        axes.set(title=family, xscale="log", xlabel="time (s)", ylabel="median cost")
        axes.grid(alpha=0.3)
    return figure


def _cost_at(history: Sequence[tuple[float, float]], moment: float) -> float:
    return min((cost for time, cost in history if time <= moment), default=history[0][1])
