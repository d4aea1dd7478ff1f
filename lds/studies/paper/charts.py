"""A chart for each experiment."""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from lds.exports.figures import new_axes, to_png
from lds.exports.style import SERIES_COLOURS
from lds.studies.paper.experiments import EXPERIMENTS, SOLVERS
from lds.studies.paper.tables import scores_of, summary_table

if TYPE_CHECKING:
    from matplotlib.axes import Axes

COLOURS = dict(zip(SOLVERS, [*SERIES_COLOURS[1:7], SERIES_COLOURS[0]], strict=True))
MARKERS = dict(zip(SOLVERS, "os^Dv<P", strict=True))


def chart(runs: pd.DataFrame, name: str) -> bytes:
    experiment, axes = EXPERIMENTS[name], new_axes(9, 3.3)
    if experiment.kind == "time":
        _times(axes, summary_table(runs, name))
    else:
        labels = [point.label for point in experiment.points]
        if experiment.kind == "samples":
            _boxes(axes, scores_of(runs, name), labels)
        else:
            _scores(axes, summary_table(runs, name), labels, experiment.kind == "states")
        axes.set_xticks(range(len(labels)), labels)
    axes.set_xlabel(experiment.axis)
    axes.grid(axis="y", alpha=0.25)
    axes.legend(frameon=False, fontsize=8, loc="upper left", bbox_to_anchor=(1, 1))
    return to_png(axes)


def _side_by_side(solver: str, solvers: list[str]) -> float:
    """Equal results would hide each other at one x."""
    return 0.75 * ((solvers.index(solver) + 0.5) / len(solvers) - 0.5)


def _scores(axes: "Axes", summary: pd.DataFrame, labels: list[str], percentages: bool) -> None:
    solvers = list(summary["solver"].unique())
    x = summary["point"].map(labels.index) + summary["solver"].map(
        lambda s: _side_by_side(s, solvers)
    )
    unit = pd.Series(1, summary.index) if percentages else 100 / summary["nodes"]
    scaled = summary[["ours", "ours_sd", "paper", "fresh", "no_vaccine"]].mul(unit, axis=0)
    for solver in solvers:
        its = summary["solver"] == solver
        style: Any = {"fmt": MARKERS[solver], "c": COLOURS[solver], "ms": 5, "lw": 0.8}
        axes.errorbar(x[its], scaled["ours"][its], scaled["ours_sd"][its], label=solver, **style)
    axes.plot(x, scaled["paper"], "k_", ms=9, mew=1.5, label="the paper's")
    axes.plot(
        x, scaled["fresh"], "ko", ms=3.5, mfc="white", zorder=5, label="ours, on fresh samples"
    )
    axes.plot(x, scaled["no_vaccine"], ".", c="grey", ms=4, label="no vaccine")
    stopped = summary["at_time_limit"] > 0
    if stopped.any():
        top = (scaled["ours"] + scaled["ours_sd"])[stopped] + 1.5
        axes.plot(x[stopped], top, "kx", ms=4, label="reached its time limit")
    axes.set_ylabel("Not infected, % of nodes")


def _times(axes: "Axes", summary: pd.DataFrame) -> None:
    for solver, rows in summary.groupby("solver", sort=False):
        style: Any = {"marker": MARKERS[solver], "c": COLOURS[solver], "ms": 5}
        axes.loglog(rows["nodes"], rows["seconds"], label=solver, **style)
    stopped = summary[summary["at_time_limit"] > 0]
    if len(stopped):
        axes.plot(stopped["nodes"], stopped["seconds"], "kx", ms=9, label="reached its time limit")
    axes.set_xticks(summary["nodes"].unique(), summary["point"].unique())
    axes.set_xticks([], minor=True)
    axes.set_ylabel("Seconds, sampling included")


def _boxes(axes: "Axes", runs: pd.DataFrame, labels: list[str]) -> None:
    solvers = list(runs["solver"].unique())
    for solver in solvers:
        by_point = runs[runs["solver"] == solver].groupby("point")
        x = np.arange(len(labels)) + _side_by_side(solver, solvers)
        for score, fill in (("in_sample", COLOURS[solver]), ("fresh", "white")):
            axes.boxplot(
                [by_point.get_group(label)[score] for label in labels],
                positions=x,
                widths=0.6 / len(solvers),
                patch_artist=True,
                boxprops={"facecolor": fill, "edgecolor": COLOURS[solver]},
                medianprops={"color": "black"},
                flierprops={"markersize": 2},
                label=f"{solver}, {'fresh' if score == 'fresh' else 'own'} samples",
            )
    axes.set_ylabel("Not infected, nodes")
