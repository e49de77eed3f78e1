"""The wind aloft against LESGO's, in a box where the rolls have room to move.

LESGO's winds come from `python -m scripts.validation.lesgo_wide_box`.
"""

import numpy as np
import pandas as pd

import postprocess
from postprocess.figures.style import GREY, PaperFigure, legend_below, nth_style, panels
from postprocess.report.tables import Estimate
from postprocess.statistics.labels import labelled
from scripts.validation.studies._endless import change, imposed, lesgo
from scripts.validation.studies._wide_box import LAYERS, LESGO_WINDS, WIDE, layer_means
from scripts.validation.study import Findings, Reference, Runs, Setup, Study

SPIN_UP = 4.0  # in H / u*, for LESGO to forget our field
SEEDS = range(1, 6)
CHANGES = {
    layer: Reference.near(f"{layer} wind over LESGO's (%)", 0, "LESGO", absolute=1, errors=2)
    for layer in LAYERS
}
Winds = dict[str, Estimate]


def lesgo_winds(series: pd.DataFrame) -> Winds:
    """Return LESGO's winds over u*, scaled to the drive as ours are.

    In these units the drag is 1 - dU/dt, with the bulk velocity U.
    """
    spans = np.diff(series.time)
    drag = 1 - (series.bulk.iloc[-1] - series.bulk.iloc[0]) / spans.sum()
    winds = {}
    for layer in LAYERS:
        between = series[layer].rolling(2).mean().to_numpy()[1:] / np.sqrt(drag)
        error = float(postprocess.standard_error(between))
        winds[layer] = Estimate(np.average(between, weights=spans), error)
    return winds


def our_winds(run: postprocess.Run) -> Winds:
    """Return the same of this code."""
    u, height = run.averages.planes.u, run.conditions.height
    means = {
        layer: (u.sel(z=slice(low * height, high * height)).mean("z"), "m/s", layer)
        for layer, (low, high) in LAYERS.items()
    }
    winds = run.averages.estimate(labelled(means)) / imposed(run)
    return {layer: Estimate.of(winds, layer) for layer in LAYERS}


def ensemble(seeds: list[Winds]) -> Winds:
    """Return the seeds' means, with errors from their scatter or their own, whichever is more."""
    means = {}
    for layer in LAYERS:
        values, errors = np.transpose([(one[layer].value, one[layer].error) for one in seeds])
        of_one = max(values.std(ddof=1), np.sqrt(np.mean(errors**2)))
        means[layer] = Estimate(values.mean(), of_one / np.sqrt(len(seeds)))
    return means


def draw(series: pd.DataFrame, runs: Runs) -> PaperFigure:
    figure, (ax,) = panels(1, 2.6)
    lines = {}
    for run in runs.values():
        blocks, height = run.file("statistics"), run.conditions.height
        u, time = blocks.profile_u, blocks.block_end * imposed(run) / height
        lid = u.sel(z=slice(LAYERS["lid"][0] * height, None)).mean("z")
        (lines["this code, each seed"],) = ax.plot(time, lid / u.mean("z"), color=GREY, lw=0.8)
    (lines["LESGO"],) = ax.plot(series.time, series.lid / series.bulk, **nth_style(0))
    ax.set(xlabel="$t u_* / H$", ylabel="wind under the lid / bulk")
    legend_below(figure, lines)
    return figure


def measure(runs: Runs, found: Findings) -> None:
    series = pd.read_csv(LESGO_WINDS).query(f"time >= {SPIN_UP}")
    seeds = {name: our_winds(run) for name, run in runs.items()}
    ours, theirs = ensemble(list(seeds.values())), lesgo_winds(series)
    for layer, reference in CHANGES.items():
        found.value(reference.name, change(theirs[layer], ours[layer]))
    narrow = layer_means(lesgo("aligned").u.values)
    rows = [
        *([f"this code, {name}", *winds.values()] for name, winds in seeds.items()),
        ["**their mean**", *ours.values()],
        ["**LESGO**", *theirs.values()],
        ["LESGO in the narrow box", *(f"{wind:.2f}" for wind in narrow.values())],
    ]
    found.table("winds", ["u / u\\*", *LAYERS], rows)
    found.figure("wide-box", draw(series, runs))


STUDY = Study(
    title="the wind aloft in a wider box with LESGO",
    page="lesgo.md",
    minutes=20,
    runs={
        f"seed {seed}": Setup(WIDE.source, {**WIDE.changes, "numerics.seed": seed})
        for seed in SEEDS
    },
    needs=[LESGO_WINDS],
    references=list(CHANGES.values()),
    measure=measure,
)
