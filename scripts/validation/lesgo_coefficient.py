"""Let both codes go on from the same neutral states, and print their Cs² aloft for lesgo.md.

python -m scripts.validation.lesgo_coefficient EXECUTABLE

That Cs² wanders with the largest eddies by a factor of two, so that separate runs compare poorly.
Runs from one field share those eddies for a while. It takes about 15 minutes.
"""

import argparse
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

import les
import postprocess
from postprocess.report.tables import Estimate
from scripts.tools.lesgo import executable_file, settings
from scripts.tools.markdown import table
from scripts.validation.lesgo_side_by_side import advance_lesgo, state
from scripts.validation.studies._endless import ALOFT, NEUTRAL, cs2_aloft

CASE = NEUTRAL.case
SPEED = CASE.forcing.friction_velocity
TURNOVER = CASE.domain.size[2] / SPEED
STARTS = 8
SPIN_UP, APART, WINDOW = 12.0, 2.0, (0.75, 1.5)  # in H / u*
LESGO_STEP = 7.5e-4  # H / u*, which is a CFL number of about 0.1
SETTINGS: dict[str, dict[str, Any]] = {
    "the defaults": {},
    "the dynamic model in every step": {"subgrid.update_every": 1},
    "LESGO's step and interval": {"time.step": LESGO_STEP * TURNOVER, "subgrid.update_every": 5},
}
# LESGO, as built with disks, needs one.
IDLE_DISK = {
    "diameter": 300.0, "hub_height": 300.0, "ct_prime": 1e-9,
    "layout": {"kind": "aligned", "rows": 1, "columns": 1},
}  # fmt: skip


def go_on(folder: Path, turnovers: float, changes: dict[str, Any]) -> None:
    """Start or resume a run of this code. Unlike a start from its field, that keeps the paths."""
    case = les.load_case(CASE, {"statistics": None, "time.end": turnovers * TURNOVER} | changes)
    les.Simulation(case, folder, resume=True, quiet=True).run()


def ours(branch: Path, time: float, changes: dict[str, Any]) -> float:
    statistics = {"start": (time + WINDOW[0]) * TURNOVER}
    go_on(branch, time + WINDOW[1], changes | {"statistics": statistics})
    with postprocess.open_run(branch) as run:
        return cs2_aloft(run)


def theirs(start: Path, executable: Path) -> float:
    first, last = (round(time / LESGO_STEP) for time in WINDOW)
    conf = settings(
        les.load_case(CASE, {"turbines": IDLE_DISK}),
        last,
        time={"nsteps": last, "use_cfl_dt": False, "dt": LESGO_STEP},
        output={"tavg_calc": True, "tavg_nstart": first, "tavg_nend": last, "tavg_nskip": 10},
    )
    advance_lesgo(executable, start, conf, state(start, SPEED))
    nx, ny, nz = CASE.domain.cells
    cs2 = np.fromfile(start / "output/cs_opt2.c0.bin").reshape(nz + 1, ny, nx)
    return float(cs2[:nz][np.arange(nz) > ALOFT * nz].mean())


def pairs(executable: Path, changes: dict[str, Any]) -> Iterator[tuple[float, float]]:
    """Yield our Cs² and LESGO's, as each goes on from states along one run of ours."""
    with tempfile.TemporaryDirectory(prefix="les-lesgo-") as scratch:
        trunk = Path(scratch, "trunk")
        for n in range(STARTS):
            go_on(trunk, time := SPIN_UP + n * APART, changes)
            branch = shutil.copytree(trunk, Path(scratch, str(n)))
            lesgo = theirs(branch, executable)
            yield ours(branch, time, changes), lesgo


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("executable", type=executable_file, help="LESGO, built with actuator disks")
    executable, rows = parser.parse_args().executable, []
    for name, changes in SETTINGS.items():
        cs2, lesgo = np.transpose(list(pairs(executable, changes)))
        excess = 100 * (cs2 / lesgo - 1)
        mean = Estimate(excess.mean(), excess.std(ddof=1) / np.sqrt(STARTS))
        rows.append([name, f"{cs2.mean():.4f}", f"{lesgo.mean():.4f}", str(mean)])
    print(table(["this code with", "its Cs² above 0.2 H", "LESGO's", "excess (%)"], rows))


if __name__ == "__main__":
    main()
