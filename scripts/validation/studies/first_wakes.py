"""Does the grid make the first wakes too deep? Three turbines of Horns Rev on three grids."""

from postprocess.report.tables import Estimate
from scripts.validation.studies.horns_rev import BOX, PAPER, PUBLISHED_ROWS
from scripts.validation.study import Findings, Reference, Runs, Setup, Study

HEIGHT, FINE_UP_TO = 600.0, 150.0
GRIDS = {
    "42 x 20 x 13": ([64, 40, 28], 13.0),
    "21 x 20 x 13": ([128, 40, 28], 13.0),
    "21 x 10 x 6.5": ([128, 80, 48], 6.5),
}
FARMS, _, FINEST = GRIDS
ROWS = (2, 3)
LINE = {
    "surface.roughness": BOX["surface.roughness"],
    "turbines.layout": {
        "kind": "parallelogram", "rows": 3, "columns": 1, "spacing": [560.0, 556.0],
        "start": 400.0,
    },
}  # fmt: skip
CHANGES = {
    row: Reference.near(f"row {row}, finest grid less the farm's", 0, "no effect", errors=2)
    for row in ROWS
}
PUBLISHED = {
    row: Reference.near(
        f"row {row} on the finest grid", PUBLISHED_ROWS[row - 1], PAPER, absolute=0.06
    )
    for row in ROWS
}


def line(grid: str, changes: dict[str, object], start: Setup | None = None) -> Setup:
    cells, spacing = GRIDS[grid]
    fine = {"height": FINE_UP_TO, "spacing": spacing}
    domain = {"size": [2688.0, 800.0, HEIGHT], "cells": cells, "fine": fine}
    return Setup("horns-rev", LINE | {"domain": domain} | changes, start)


def measure(runs: Runs, found: Findings) -> None:
    ratios = {
        grid: {row: Estimate.of(run.turbines.sel(row=row), "row_power_ratio") for row in ROWS}
        for grid, run in runs.items()
    }
    for row in ROWS:
        coarse, fine = ratios[FARMS][row], ratios[FINEST][row]
        error = (coarse.error**2 + fine.error**2) ** 0.5
        found.value(CHANGES[row].name, Estimate(fine.value - coarse.value, error))
        found.value(PUBLISHED[row].name, fine)
    rows = [
        [grid, *ratios[grid].values(), Estimate.of(100 * run.scalars, "turbulence_intensity")]
        for grid, run in runs.items()
    ]
    heads = ["cells (m)", *(f"row {row}" for row in ROWS), "turbulence intensity (%)"]
    found.table("grids", heads, rows)


SPIN_UP = line(FARMS, {"time.end": 10000.0, "inflow.spin_up": 10000.0, "statistics": None})
AVERAGED = {"inflow.spin_up": 600.0, "statistics.start": 1200.0, "time.end": 8400.0}

STUDY = Study(
    title="the first wakes of Horns Rev on three grids with a published LES",
    page="real-farms.md",
    minutes=17,
    runs={grid: line(grid, AVERAGED, SPIN_UP) for grid in GRIDS},
    references=[*CHANGES.values(), *PUBLISHED.values()],
    measure=measure,
)
