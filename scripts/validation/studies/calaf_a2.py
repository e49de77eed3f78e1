"""Case A2 of Calaf, Meneveau & Meyers 2010 as published: 128³ cells, and 24 turbines."""

import math

import numpy as np

from postprocess import Run
from postprocess.report.tables import Estimate
from scripts.tools.lesgo import SHIPPED_CFL
from scripts.validation.running import processor_seconds
from scripts.validation.studies import _calaf_tables as tables
from scripts.validation.studies._calaf_figures import draw_variants
from scripts.validation.studies._endless import change
from scripts.validation.studies._pieces import COARSE, QUARTER, SUITE, piece, unfinished
from scripts.validation.study import Findings, Reference, Runs, Setup, Study

COARSE_BOX = piece("calaf-a2", COARSE, (3141.6, 3141.6), (4, 6))
PUBLISHED = Setup(
    "calaf-a2",
    {"statistics": {"start": "auto", "until": {"power_per_turbine": 0.01, "roughness_high": 0.05}}},
    start=COARSE_BOX,
)
STAGGERED = piece("calaf-a2", COARSE, *QUARTER, {"turbines.layout.kind": "staggered"})

PAPER = "Calaf, Meneveau & Meyers 2010"
ERRORS = {
    "power_per_turbine": Reference.at_most("standard error of the power (%)", 1, "asked of it"),
    "roughness_high": Reference.at_most("standard error of z0hi (%)", 5, "asked of it"),
}
SHORT = Reference.at_most("runs that are short or drifting", 0, "les summary")
CLOSER = Reference.at_most("misfit of Calaf's roughness over the next best's", 1, PAPER)
CS_WAKE = Reference("Cs in the wakes over Cs beside them, least", 1, math.inf, PAPER)
CS_WALL = Reference.at_most("Cs at the wall over Cs at mid-height, most", 1, PAPER)
CHANGES = {
    name: Reference.near(f"z0hi of {name}, change (%)", 0, "A2", errors=2)
    for name in ("A", "A-coarse")
}


def lesgo_step(run: Run) -> float:
    """Return the step in s that LESGO, as it ships, would take in the run's last field."""
    field, (length, width, height) = run.file("checkpoint"), run.conditions.size
    spacings = np.array([length, width, height]) / run.conditions.setting("domain", "cells")
    fastest = [float(abs(field[name]).max()) for name in "uvw"]
    return SHIPPED_CFL * float(np.min(spacings / fastest))


def cost(runs: Runs) -> str:
    """Say what the published case took, and how many steps LESGO would need for it."""
    run = runs["A2"]
    steps = int(run.file("timeseries").step[-1])
    own, start = (processor_seconds(runs[name].path) / 3600 for name in ("A2", "A-coarse"))
    return (
        f"A2 took {own:.2f} core hours for {steps:,} steps, after {start:.2f} for `A-coarse`. "
        f"At its shipped CFL number, LESGO's step in the last field would be "
        f"{lesgo_step(run):.3f} s, which makes {round(run.time / lesgo_step(run), -3):,.0f} steps."
    )


def measure(runs: Runs, found: Findings) -> None:
    run = runs["A2"]
    for name, reference in ERRORS.items():
        figure = Estimate.of(run.scalars, name)
        found.value(reference.name, 100 * figure.error / figure.value)
    found.value(SHORT.name, sum(map(unfinished, runs.values())))
    roughness = {name: Estimate.of(one.scalars, "roughness_high") for name, one in runs.items()}
    for name, reference in CHANGES.items():
        found.value(reference.name, change(roughness["A2"], roughness[name]))
    misfits = {
        name: abs(math.log(model.roughness_high / roughness["A2"].value))
        for name, model in run.models.items()
    }
    found.value(CLOSER.name, misfits.pop("calaf") / min(misfits.values()))
    for table in (tables.log_layers, tables.dispersive, tables.kinetic_energy):
        table(runs, found)
    wake, wall = tables.smagorinsky_coefficient(runs, found)
    found.value(CS_WAKE.name, wake)
    found.value(CS_WALL.name, wall)
    found.text("cost", cost(runs))
    found.figure("calaf-a", draw_variants(runs))


STUDY = Study(
    title="case A2 at its published size with Calaf, Meneveau & Meyers",
    page="calaf.md",
    minutes=50,
    runs={"A2": PUBLISHED, "A": SUITE["A"], "A-coarse": COARSE_BOX, "A-staggered": STAGGERED},
    references=[*ERRORS.values(), SHORT, CLOSER, CS_WAKE, CS_WALL, *CHANGES.values()],
    measure=measure,
)
