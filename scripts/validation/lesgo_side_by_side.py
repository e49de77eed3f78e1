"""Advance one field in this code and in LESGO, and print the table of docs/validation/lesgo.md.

python -m scripts.validation.lesgo_side_by_side EXECUTABLE RUN

RUN is a finished run of reference-aligned. It takes about a minute.
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from scipy.io import FortranFile

import les
from scripts.tools.lesgo import executable_file, settings
from scripts.tools.markdown import table

STEP, STEPS, UPDATE_EVERY = 0.1, 250, 25
WARM_UP = 2000  # steps, for the path averages to forget their start
# Our keys, and LESGO's.
MODELS: dict[str, tuple[dict[str, Any], dict[str, object]]] = {
    "none": ({"model": "constant", "viscosity": 0.0}, {"sgs_model": 1, "co": 1e-6}),
    "Smagorinsky": ({"model": "smagorinsky"}, {"sgs_model": 1, "co": 0.16, "wall_damp_exp": 2}),
    "scale-dependent Lagrangian": ({"update_every": UPDATE_EVERY}, {"cs_count": UPDATE_EVERY}),
}
# LESGO's restart file is one record of these, each on all faces and with two spare columns.
FIELDS = ("u", "v", "w", "", "", "", "cs2", "path_lm", "path_mm", "path_qn", "path_nn")
VELOCITY, CS2 = slice(0, 3), FIELDS.index("cs2")


def state(folder: Path, friction_velocity: float) -> np.ndarray:
    """Return a checkpoint's FIELDS in LESGO's units. Those that it lacks are zero."""
    stored = xr.load_dataset(folder / "checkpoint.nc")
    fields = np.zeros((len(FIELDS), *stored.w.shape))
    for field, name in zip(fields, FIELDS, strict=True):
        if name in stored:
            values = stored[name].values
            field[: len(values)], field[len(values) :] = values, values[-1]
    fields[VELOCITY] /= friction_velocity
    fields[CS2 + 1 :] *= (float(stored.get("dynamic_speed", 0)) / friction_velocity) ** 4
    return fields


def advance_lesgo(executable: Path, folder: Path, conf: str, fields: np.ndarray) -> np.ndarray:
    padded = np.pad(fields, [(0, 0)] * 3 + [(0, 2)], mode="edge")
    padded[VELOCITY, ..., -2:] = 0
    (folder / "lesgo.conf").write_text(conf)
    with FortranFile(folder / "vel.out.c0", "w") as file:
        file.write_record(padded.ravel())
    subprocess.run([executable], cwd=folder, stdout=subprocess.DEVNULL, check=True)
    with FortranFile(folder / "vel.out.c0") as file:
        return file.read_reals().reshape(padded.shape)[..., :-2]


def advance_both(executable: Path, developed: Path, model: str) -> np.ndarray:
    """Return the fields at the start, and after STEPS in each code, without the lid's face."""
    subgrid, their_model = MODELS[model]
    warm_up = WARM_UP if "update_every" in subgrid else 0
    changes = {
        "initial": {"kind": "checkpoint", "path": str(developed)},
        "subgrid": subgrid,
        "turbines.averaging_time": 0.0,
        "time.step": STEP,
        "statistics": None,
    }
    case = les.load_case("reference-aligned", changes)
    speed = case.forcing.friction_velocity
    time = {"nsteps": STEPS, "use_cfl_dt": False, "dt": STEP * speed / case.domain.size[2]}
    conf = settings(case, STEPS, model=their_model, time=time)
    with tempfile.TemporaryDirectory(prefix="les-lesgo-") as scratch:
        run = Path(scratch) / "ours"
        simulation = les.Simulation(case, run, quiet=True)
        simulation.run(max_steps=warm_up)
        start = state(run, speed)
        simulation.run(max_steps=warm_up + STEPS)
        theirs = advance_lesgo(executable, Path(scratch), conf, start)
        return np.array([start, state(run, speed), theirs])[:, :, :-1]


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("executable", type=executable_file, help="LESGO, built with actuator disks")
    parser.add_argument("run", type=Path)
    given = parser.parse_args()
    runs = {name: advance_both(given.executable, given.run, name) for name in MODELS}
    rows = []
    for name, (start, ours, theirs) in runs.items():
        gap, change = (np.linalg.norm((theirs - other)[VELOCITY]) for other in (ours, start))
        rows.append([name, f"{100 * gap / change:.1f} %"])
    heads = ["subgrid model", "difference between the codes, over the change in velocity"]
    print(table(heads, rows))

    _, ours, theirs = (runs["Smagorinsky"] - runs["none"])[:, VELOCITY]
    effect = np.vdot(ours, theirs) / np.vdot(theirs, theirs)
    print(f"\nThe effect of Smagorinsky's stress, over LESGO's: {effect:.2f}")
    _, ours, theirs = runs["scale-dependent Lagrangian"][:, CS2].mean(axis=(2, 3))
    ratio = ours / theirs
    print(f"Mean Cs² over LESGO's: {ratio[:4].round(3)} on the lowest levels,")
    print(f"and {ratio[4:].min():.3f} to {ratio[4:].max():.3f} above them")


if __name__ == "__main__":
    try:
        main()
    except les.InputError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
