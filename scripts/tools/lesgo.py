"""LESGO's settings for one of our cases."""

import argparse
import os
from pathlib import Path

from les.case import Case
from les.physics.times import averaging_time

SHIPPED_CFL = 0.0625


def executable_file(text: str) -> Path:
    """Check an argument that names a program, and return a path that holds in any folder."""
    path = Path(text)
    if not (path.is_file() and os.access(path, os.X_OK)):
        raise argparse.ArgumentTypeError(f"{path}: not an executable")
    return path.resolve()


def settings(case: Case, report_every: int, **changes: dict[str, object]) -> str:
    """Return a lesgo.conf for a periodic, aligned farm, with `changes` to the blocks they name.

    Lengths are in units of the box height, and speeds in those of the friction velocity.
    """
    (lx, ly, height), (nx, ny, nz), farm = case.domain.size, case.domain.cells, case.turbines
    outputs = ("tavg", "point", "domain", "xplane", "yplane", "zplane")
    blocks = {
        "domain": {
            "nproc": 1, "nx": nx, "ny": ny, "nz": nz, "z_i": height, "lx": lx / height,
            "ly": ly / height, "lz": 1.0, "uniform_spacing": False,
        },
        # The dynamic model starts at its first chance, so that few steps are needed.
        "model": {
            "sgs": True, "sgs_model": 5, "cs_count": 5, "dyn_init": 5, "ifilter": 1,
            "molec": False, "u_star": case.forcing.friction_velocity,
        },
        "time": {"nsteps": 10**6, "runtime": -1, "use_cfl_dt": True, "cfl": SHIPPED_CFL},
        "flow_cond": {
            "lbc_mom": 2, "ubc_mom": 0, "zo": case.surface.roughness / height, "inflow_type": 0,
            "use_mean_p_force": True, "eval_mean_p_force": True, "mean_p_force_x": 1.0,
            "mean_p_force_y": 0.0, "use_random_force": False,
        },
        "output": {
            "wbase": report_every, "nenergy": 100, "checkpoint_data": False,
            **{f"{name}_calc": False for name in outputs},
            # Outputs need places even when they are off.
            "point_loc": "0.5, 0.5, 0.5", **{f"{axis}plane_loc": 0.5 for axis in "xyz"},
        },
        "turbines": {
            "num_x": farm.layout.rows, "num_y": farm.layout.columns, "orientation": 1,
            "dia_all": farm.diameter, "height_all": farm.hub_height, "thk_all": 1.0,
            "theta1_all": 0.0, "theta2_all": 0.0, "ct_prime": farm.ct_prime, "read_param": False,
            "t_avg_dim": averaging_time(case), "alpha1": farm.filter_width,
            "alpha2": farm.filter_width, "filter_cutoff": 0.01, "adm_correction": farm.correction,
            "tbase": 20, "use_rotation": False, "dyn_theta1": False, "dyn_theta2": False,
            "dyn_ct_prime": False,
        },
    }  # fmt: skip
    lines = []
    for name, block in blocks.items():
        given = block | changes.get(name, {})
        values = {k: f".{v}.".lower() if isinstance(v, bool) else v for k, v in given.items()}
        lines += [f"{name.upper()} {{", *(f"{k} = {v}" for k, v in values.items()), "}"]
    return "\n".join(lines) + "\n"
