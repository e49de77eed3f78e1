"""Start both codes from the same neutral fields, and print their Cs² aloft for lesgo.md.

python -m scripts.validation.lesgo_coefficient EXECUTABLE

That Cs² wanders with the largest eddies by a factor of two, so that separate runs compare poorly.
Runs from one field share those eddies for a while. It takes about five minutes.
"""

import argparse
import tempfile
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
SPIN_UP, APART, WINDOW = 12.0, 3.0, (0.5, 1.25)  # in H / u*
LESGO_STEP = 7.5e-4  # H / u*, which is a CFL number of about 0.1
SETTINGS: dict[str, dict[str, Any]] = {
    "the defaults": {},
    "the dynamic model in every step": {"subgrid.update_every": 1},
    "LESGO's interval, a quarter of the step, and no holding": {
        "subgrid.update_travel": 0.5, "time.step_factor": 0.25, "subgrid.stress_every": 1,
    },
}  # fmt: skip
# LESGO, as built with disks, needs one.
IDLE_DISK = {
    "diameter": 300.0, "hub_height": 300.0, "ct_prime": 1e-9,
    "layout": {"kind": "aligned", "rows": 1, "columns": 1},
}  # fmt: skip


def go_on(start: Path | None, out: Path, turnovers: float, changes: dict[str, Any]) -> Path:
    """Run this code from the last field of `start`, or from the case's own."""
    initial = {"initial": {"kind": "checkpoint", "path": str(start)}} if start else {}
    case = les.load_case(CASE, initial | changes | {"time.end": turnovers * TURNOVER})
    les.Simulation(case, out, overwrite=True, quiet=True).run()
    return out


def ours(start: Path, changes: dict[str, Any]) -> float:
    changes = changes | {"statistics.start": WINDOW[0] * TURNOVER}
    with postprocess.open_run(go_on(start, start / "ours", WINDOW[1], changes)) as run:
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


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("executable", type=executable_file, help="LESGO, built with actuator disks")
    executable, start, found = parser.parse_args().executable, None, []
    with tempfile.TemporaryDirectory(prefix="les-lesgo-") as scratch:
        for n in range(STARTS):
            length = APART if start else SPIN_UP
            start = go_on(start, Path(scratch, str(n)), length, {"statistics": None})
            found.append([theirs(start, executable), *(ours(start, s) for s in SETTINGS.values())])
    lesgo, *others = np.transpose(found)
    rows = [["LESGO", f"{lesgo.mean():.4f}", ""]]
    for name, cs2 in zip(SETTINGS, others, strict=True):
        excess = 100 * (cs2 / lesgo - 1)
        mean = Estimate(excess.mean(), excess.std(ddof=1) / np.sqrt(STARTS))
        rows.append([f"this code with {name}", f"{cs2.mean():.4f}", str(mean)])
    print(table(["", "Cs² above 0.2 H", "over LESGO's (%)"], rows))


if __name__ == "__main__":
    main()
