"""Run LESGO on the aligned farm in the wider box, and write its winds for the study wide-box.

python -m scripts.validation.lesgo_wide_box EXECUTABLE FOLDER

LESGO starts from a developed field of ours, and takes about four core minutes for each H / u*.
After a kill, the same command goes on from the last sample.
"""

import argparse
import subprocess
from pathlib import Path

import pandas as pd
from scipy.io import FortranFile

import les
from scripts.tools.lesgo import executable_file, settings
from scripts.validation.lesgo_side_by_side import FIELDS, advance_lesgo, state
from scripts.validation.studies._wide_box import LESGO_WINDS, WIDE, layer_means
from windfarm.tables import write_text

CFL = 0.1  # as in LESGO's run of the narrow box
STEPS_PER_SAMPLE = 2000  # some 0.5 H / u*; a start of LESGO costs as much as 200 steps
OUR_STEPS = 3000


def configuration(last_step: int) -> str:
    """Return the settings with which LESGO goes on to that step of its whole run."""
    return settings(WIDE.case, STEPS_PER_SAMPLE, time={"nsteps": last_step, "cfl": CFL})


def begin(executable: Path, folder: Path) -> None:
    """Develop a field with this code, and let LESGO take its first steps from it."""
    case = les.load_case(WIDE.case, {"statistics": None})
    les.Simulation(case, folder / "ours", overwrite=True, quiet=True).run(max_steps=OUR_STEPS)
    field = state(folder / "ours", case.forcing.friction_velocity)
    advance_lesgo(executable, folder, configuration(STEPS_PER_SAMPLE), field)


def sample(folder: Path) -> dict[str, float]:
    """Return the step, the time and the layers' winds of LESGO's restart files."""
    step, time = (folder / "total_time.dat").read_text().split()[:2]
    nx, ny, nz = WIDE.case.domain.cells
    with FortranFile(folder / "vel.out.c0") as file:
        u = file.read_reals().reshape(len(FIELDS), nz + 1, ny, nx + 2)[0, :nz, :, :nx]
    return {"step": int(step), "time": float(time)} | layer_means(u)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("executable", type=executable_file, help="LESGO, built with actuator disks")
    parser.add_argument("folder", type=Path, help="where LESGO runs")
    parser.add_argument("--end", type=float, default=34.0, help="in H / u* (default: %(default)g)")
    given = parser.parse_args()
    folder, log = given.folder, given.folder / "winds.csv"
    if not (folder / "total_time.dat").exists():
        begin(given.executable, folder)
    samples = pd.read_csv(log).to_dict("records") if log.exists() else []
    while True:
        samples.append(last := sample(folder))
        table = pd.DataFrame(samples).drop_duplicates("step").round(4).to_csv(index=False)
        write_text(log, table)
        if last["time"] >= given.end:
            return write_text(LESGO_WINDS, table)
        (folder / "lesgo.conf").write_text(configuration(int(last["step"]) + STEPS_PER_SAMPLE))
        subprocess.run([given.executable], cwd=folder, stdout=subprocess.DEVNULL, check=True)


if __name__ == "__main__":
    main()
