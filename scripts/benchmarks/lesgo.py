"""LESGO as a job to time, and its cost where there is no executable."""

from pathlib import Path

from les.case import Case
from scripts.benchmarks.jobs import Job
from scripts.tools.lesgo import settings

# Measured on LESGO b4b64d6; docs/performance.md says how it was set up.
YARDSTICKS = 56.0  # a cell and step
STEPS_PER_TURNOVER = 5460  # of reference-aligned in developed turbulence, at the shipped CFL


def lesgo_job(executable: Path, case: Case, folder: Path, cycle: int, turns: float) -> Job:
    """Return a run on one rank that reports every `cycle` steps."""
    (folder / "lesgo.conf").write_text(settings(case, cycle))
    return Job(
        [str(executable)], folder, r"Iteration: +(?P<step>\d+)\s", case.domain.cell_count,
        cycle=cycle, warm_up=cycle, steps=3 * cycle, turns=turns,
    )  # fmt: skip
