"""Draws our times beside the paper's."""

from pathlib import Path
from typing import Any, Optional, Sequence

import matplotlib
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

import published
from trials import Result, Results

BLUE, ORANGE, GREY = "#3f83d8", "#f28e2b", "#5d6879"


def draw_pair(axes: Any, ours: Sequence[Result], theirs: Sequence[Optional[float]], colour: str, label: str) -> None:
    """A point of ours is hollow where most runs found no plan."""
    seconds = [result.milliseconds / 1000 for result in ours]
    faces = [colour if 2 * result.solved > result.runs else "white" for result in ours]
    axes.plot(seconds, color=colour, label=label)
    axes.scatter(range(len(ours)), seconds, s=22, facecolors=faces, edgecolors=colour, zorder=3)
    axes.plot([value or float("nan") for value in theirs], color=colour, linestyle="--", marker="x", markersize=4)


def draw(results: Results, file: Path) -> None:
    matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "bridge3d", "font.size": 9})
    figure = Figure(figsize=(11, 4.2), layout="constrained")
    *by_horizon, bias = figure.subplots(1, 3, sharey=True)
    for axes, (horizon, rows) in zip(by_horizon, results.by_horizon.items()):
        draw_pair(axes, [r.feasible for r in rows], [r.paper.feasible for r in rows], BLUE, "right first advice")
        draw_pair(axes, [r.infeasible for r in rows], [r.paper.infeasible for r in rows], ORANGE, "wrong first advice")
        draw_pair(axes, [r.uniform for r in rows], [r.paper.uniform for r in rows], GREY, "uniform sampling")
        axes.set_xticks(range(len(rows)), [f"{r.paper.planes}\n{r.paper.blocks}" for r in rows])
        axes.set(title=f"{horizon} moves", xlabel="planes, over blocks")

    draw_pair(bias, results.right_advice, [time for time, _ in published.TABLE_V], BLUE, "")
    draw_pair(bias, results.wrong_advice, [time for time, _ in published.TABLE_VI], ORANGE, "")
    bias.set_xticks(range(9), [f"{w[0]}\n{p}" for w in published.WEIGHTS for p in published.P_PLANS])
    bias.set(title="Bias (Tables V and VI)", xlabel="p1, over p-plan")

    by_horizon[0].set(yscale="log", ylabel="seconds to the first plan")
    for axes in figure.axes:
        axes.grid(axis="y", color="#e3e6ec")
        axes.spines[["top", "right"]].set_visible(False)
    key = by_horizon[0].get_legend_handles_labels()[0] + [
        Line2D([], [], color="black", marker="o", markersize=4, label="bridge3d"),
        Line2D([], [], color="black", marker="o", markerfacecolor="white", linestyle="", label="mostly unsolved"),
        Line2D([], [], color="black", marker="x", markersize=4, linestyle="--", label="the paper"),
    ]
    figure.get_layout_engine().set(rect=(0, 0, 1, 0.92))
    figure.legend(handles=key, loc="upper center", ncol=len(key), frameon=False)
    figure.savefig(file, metadata={"Date": None})
