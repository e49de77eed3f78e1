"""The measurements of scripts/benchmark. Each function is a section, and returns plain data."""

import json
import shutil
import signal
import statistics
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from les.case import load_case
from scripts.benchmarks import lesgo, microhh
from scripts.benchmarks.jobs import CORES, Job, Yardstick, race
from scripts.tools.lesgo import SHIPPED_CFL

Result = dict[str, Any]
LES = [sys.executable, "-m", "les"]
PROGRESS = r"step (?P<step>\d+)  t (?P<time>\S+) s"
DOUBLE, STATISTICS, NO_TURBINES = "numerics.precision=double", "statistics.start=0", "turbines="
MANY = 'turbines.layout={kind="aligned", rows=40, columns=50}'
SPIN_UP = 16  # H/u*
CYCLE = 10  # steps between the dynamic model's updates in developed turbulence
WHOLE_CYCLES = {"cycle": CYCLE, "warm_up": CYCLE, "steps": 3 * CYCLE}
NEUTRAL = ["domain.size=[3141.6, 3141.6, 1000]", "statistics=", "time.end=8800"]
MPIEXEC = shutil.which("mpiexec", path=Path(sys.executable).parent) or "mpiexec"


@dataclass(frozen=True)
class Bench:
    """What the sections share. `quick` shrinks every grid, to try the script out."""

    scratch: Path
    lesgo: Path | None
    developed: Path | None
    quick: bool
    microhh: Path | None = None
    spun_up: Path | None = None

    def folder(self) -> Path:
        return Path(tempfile.mkdtemp(dir=self.scratch))

    def grid(self, *cells: int) -> str:
        return f"domain.cells={[max(16, n // 8) if self.quick else n for n in cells]}"

    def run(self, case: str, changes: list[str], ranks: int = 1, threads: int = 1, **how) -> Job:
        """Return `les run` of a case."""
        command = [MPIEXEC, "-n", str(ranks)] if ranks > 1 else []
        command += [*LES, "run", case, f"--threads={threads}", *(f"--set={c}" for c in changes)]
        cells = load_case(case, changes).domain.cell_count
        return Job(command, self.folder(), PROGRESS, cells, ranks * threads, ranks, **how)

    def usual(self) -> list[str]:
        """Return the changes to A2: no statistics, and the work of developed flow."""
        work = [f"subgrid.update_every={CYCLE}", "subgrid.stress_every=2", "time.step=0.25"]
        return [self.grid(128, 128, 128), "statistics=", *work, "time.end=1e8"]

    def a2(self, *changes: str, **how) -> Job:
        """Return `les run` of case A2."""
        return self.run("calaf-a2", [*self.usual(), *changes], **WHOLE_CYCLES | how)

    def in_step(self, **how) -> Job:
        """Return two runs of case A2 that wait for each other after every step."""
        script = str(Path(__file__).with_name("in_step.py"))
        command = [MPIEXEC, "-n", "2", sys.executable, script, "calaf-a2", *self.usual()]
        cells = 2 * load_case("calaf-a2", self.usual()).domain.cell_count
        return Job(command, self.folder(), PROGRESS, cells, cores=2, ranks=2, **WHOLE_CYCLES | how)


def step(bench: Bench) -> Result:
    jobs = {"single": bench.a2(steps=100), "double": bench.a2(DOUBLE)}
    if bench.lesgo:
        case = load_case("calaf-a2", [bench.grid(128, 128, 128)])
        jobs["lesgo"] = lesgo.lesgo_job(bench.lesgo, case, bench.folder(), cycle=5, turns=3)
    return {"lesgo": {"yardsticks": lesgo.YARDSTICKS}} | race(jobs)


def turnover(bench: Bench) -> Result:
    name, developed = "reference-aligned", bench.developed
    case = load_case(name)
    unit = case.domain.size[2] / case.forcing.friction_velocity
    if developed is None:
        developed, end = bench.folder(), (0.1 if bench.quick else SPIN_UP) * unit
        options = ["--quiet", f"--out={developed}", f"--set=time.end={end}", "--set=statistics="]
        subprocess.run([*LES, "run", name, *options], check=True)
    block = (case.time.end - case.statistics.start) / 40
    changes = ["initial.kind=checkpoint", f"initial.path={developed}", "time.end=1e8"]
    changes += [STATISTICS, f"statistics.block={block}"]
    steps = 50 if bench.quick else 3000
    ours = bench.run(name, changes, cycle=25, warm_up=steps // 10, steps=steps)
    jobs = {"single": ours}
    if bench.lesgo:
        cycle = 5 if bench.quick else 50
        jobs["lesgo"] = lesgo.lesgo_job(bench.lesgo, case, bench.folder(), cycle, turns=0.6)
    result = {"lesgo": {"yardsticks": lesgo.YARDSTICKS}} | race(jobs)
    first, *_, last = ours.timed()
    result["single"]["turnovers"] = turnovers = (last.time - first.time) / unit
    result["single"]["steps_per_turnover"] = (last.step - first.step) / turnovers
    result["lesgo"] |= {"steps_per_turnover": lesgo.STEPS_PER_TURNOVER, "cfl": SHIPPED_CFL}
    return result


def against_microhh(bench: Bench) -> Result:
    """Each code goes on from its own spin-up. The steps that it needs are part of its cost."""
    assert bench.microhh
    name, changes = "reference-neutral", [*NEUTRAL, bench.grid(64, 64, 64)]
    kept, jobs = (not bench.quick and bench.spun_up) or bench.folder(), {}
    for model in ("lasd", "amd"):
        own = [*changes, f"subgrid.model={model}"]
        options = ["--quiet", "--resume", f"--out={kept / model}", *(f"--set={c}" for c in own)]
        subprocess.run([*LES, "run", name, "--threads=1", *options], check=True)
        own += ["initial.kind=checkpoint", f"initial.path={kept / model}", "time.end=1e8"]
        jobs[model] = bench.run(name, own, cycle=2, warm_up=150, steps=1000)
    case = load_case(name, changes)
    microhh.spin_up(bench.microhh, case, kept / "microhh")
    for label, steps in microhh.SETTINGS.items():
        jobs[label] = microhh.job(bench.microhh, case, kept / "microhh", bench.folder(), steps)
    result = race(jobs)
    for label, job in jobs.items():
        first, *_, last = job.timed()
        result[label]["time_step"] = (last.time - first.time) / (last.step - first.step)
    return result


def models(bench: Bench) -> Result:
    """Each subgrid model with its defaults, alone and with one more field."""
    fields = {"neutral": [], "temperature": ["temperature.profile={z=[0,1000], theta=[300,301]}"]}
    usual = [bench.grid(128, 128, 64), "statistics=", "time.end=1e8"]
    changes = {
        f"{model} {name}": [*usual, f"subgrid.model={model}", *more]
        for model in ("smagorinsky", "amd", "lasd")
        for name, more in fields.items()
    }
    how = {"cycle": 2, "warm_up": 30, "steps": 60, "turns": 2}
    return race({name: bench.run("calaf-a2", own, **how) for name, own in changes.items()})


def cores(bench: Bench) -> Result:
    """Two separate runs side by side show what the machine gives to work that shares nothing."""
    how = {"steps": 60 if bench.quick else 300, "turns": 4}
    jobs = {
        f"{ranks} x {threads}": bench.a2(ranks=ranks, threads=threads, **how)
        for ranks, threads in ((1, 1), (2, 1), (1, 2), (2, 2))
        if ranks * threads <= max(len(CORES), 2 * bench.quick)
    }
    if len(CORES) > 1:
        jobs["two separate runs that wait for each other's steps"] = bench.in_step(**how)
        for core in range(2):
            jobs[f"apart {core}"] = bench.a2(first_core=core, turn_group="apart", **how)
    return race(jobs)


def extras(bench: Bench) -> Result:
    """Each cost, beside the run that it is to be compared with."""
    how = {"cycle": 10, "steps": 200}
    small = race(
        {
            "usual": bench.a2(**how),
            "statistics": bench.a2(STATISTICS, **how),
            "empty": bench.a2(NO_TURBINES, **how),
            "crowded": bench.a2(MANY, "turbines.diameter=50", **how),
        }
    )
    wide = ("domain.size=[20000, 15000, 1000]", bench.grid(512, 384, 40))
    return small | race(
        {
            "wide empty": bench.a2(*wide, NO_TURBINES, steps=40),
            "wide farm": bench.a2(*wide, MANY, steps=40),
        }
    )


def sizes(bench: Bench) -> Result:
    grids = {(32,) * 3: 2, (128,) * 3: 2, (256,) * 3: 4, (384, 256, 224): 5}
    jobs = {
        " x ".join(map(str, cells)): bench.a2(bench.grid(*cells), steps=30, turns=turns)
        for cells, turns in grids.items()
    }
    return race(jobs, ending=signal.SIGTERM)


def memory(bench: Bench) -> Result:
    jobs = {
        "fixed": bench.a2("domain.cells=[16, 16, 8]"),
        "single": bench.a2(),
        "double": bench.a2(DOUBLE),
        "statistics": bench.a2(STATISTICS, "statistics.sample_every=5"),
    }
    result = {}
    for name, job in jobs.items():
        job.start()
        try:
            job.run_to(2 * CYCLE)  # The dynamic model has then been updated.
        finally:
            result[name] = {"cells": job.cells, "peak_bytes": job.end(signal.SIGTERM)}
    return result


def start(bench: Bench) -> Result:
    seconds = []
    for _ in range(1 if bench.quick else 3):
        job = bench.run("calaf-a2", [bench.grid(128, 128, 128)])
        job.start()
        try:
            job.run_to(1)
        finally:
            job.end()
        seconds.append(job.marks[0].clock)
    return {"seconds": statistics.median(seconds), "yardstick_ns": Yardstick()()}


def phases(bench: Bench) -> Result:
    """From inside the process, by `les bench`."""
    result = {}
    for precision, steps in (("single", 120), ("double", 80)):
        command = [*LES, "bench", "--json", f"--precision={precision}", f"--steps={steps}"]
        output = subprocess.check_output([*command, f"--set={bench.grid(128, 128, 128)}"])
        result[precision] = json.loads(output)
    return result


SECTIONS = {
    section.__name__.removeprefix("against_"): section
    for section in (
        step, turnover, against_microhh, models, cores, extras, sizes, memory, start, phases,
    )
}  # fmt: skip
