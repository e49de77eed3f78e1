"""Measure the figures of docs/performance.md, and rewrite its tables.

    scripts/benchmark [SECTION ...] [--lesgo EXECUTABLE] [--microhh EXECUTABLE] [--developed RUN]

It needs a quiet Linux machine, the `test` extra, 6 GB of memory and 5 GB of temporary disk.
"""

import argparse
import json
import os
import platform
import re
import signal
import subprocess
import tempfile
import time
from pathlib import Path

from scripts.benchmarks.jobs import CORES
from scripts.benchmarks.sections import DOUBLE, LES, SECTIONS, STATISTICS, Bench
from scripts.benchmarks.tables import PAGE, markdown
from scripts.tools.lesgo import executable_file
from scripts.tools.markdown import rewrite

DATA = PAGE.parent / "data" / "performance.json"


def processor() -> str:
    text = Path("/proc/cpuinfo").read_text()
    name, family, model = (
        re.search(rf"^{key}\s*: (.*)", text, re.MULTILINE)
        for key in ("model name", "cpu family", "model")
    )
    if not (name and family and model):
        return platform.machine()
    return f"{name[1]} (family {family[1]}, model {model[1]})"


def compile_kernels(bench: Bench, names: list[str]) -> None:
    """Fill the cache first: compiling takes time and memory."""
    doubles = [DOUBLE] if {"step", "memory", "phases"} & set(names) else []
    for change in (STATISTICS, *doubles):
        job = bench.a2("domain.cells=[16, 16, 8]", change)
        done = subprocess.run([*job.command, "--max-steps=6"], cwd=job.folder, capture_output=True)
        if done.returncode:
            raise RuntimeError(f"{' '.join(LES)} run failed:\n{done.stderr.decode()}")


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        "scripts/benchmark", None, __doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("sections", nargs="*", metavar="SECTION", help=f"of {', '.join(SECTIONS)} (default: all)")
    add("--lesgo", type=executable_file, help="built with actuator disks (default: recorded cost)")
    add("--microhh", type=executable_file, help="built in single precision, without MPI")
    add("--spun-up", type=Path, help="a folder that keeps the spin-ups of the section microhh")
    add("--developed", type=Path, help="a finished run of reference-aligned, to save a spin-up")
    add("--quick", action="store_true", help="try the script on small grids, and keep nothing")
    add("--tables", action="store_true", help="measure nothing; rewrite the page from the data")
    given = parser.parse_args()
    if unknown := set(given.sections) - set(SECTIONS):
        parser.error(f"no section {min(unknown)}: choose from {', '.join(SECTIONS)}")
    if "microhh" in given.sections and not (given.microhh or given.tables):
        parser.error("the section microhh needs --microhh EXECUTABLE")
    if given.developed and not (given.developed / "checkpoint.nc").is_file():
        parser.error(f"--developed {given.developed}: holds no checkpoint.nc")
    return given


def main() -> None:
    given = arguments()
    data = json.loads(DATA.read_text()) if DATA.exists() else {}
    if given.tables:
        for name in data.keys() & (given.sections or SECTIONS):
            rewrite(PAGE, name, markdown(name, data[name]))
        return
    names = given.sections or [name for name in SECTIONS if given.microhh or name != "microhh"]
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # Leave no stopped job behind.
    os.sched_setaffinity(0, CORES[:1])  # Serial jobs and the yardstick share one core.
    with tempfile.TemporaryDirectory(prefix="les-benchmark-") as scratch:
        compile_kernels(Bench(Path(scratch), None, None, given.quick), names)
    lesgo, developed = given.lesgo, given.developed and given.developed.resolve()
    spun_up = given.spun_up and given.spun_up.resolve()
    for name in names:
        began = time.monotonic()
        with tempfile.TemporaryDirectory(prefix="les-benchmark-") as scratch:
            bench = Bench(Path(scratch), lesgo, developed, given.quick, given.microhh, spun_up)
            result = SECTIONS[name](bench)
        rounded = json.loads(json.dumps(result), parse_float=lambda x: float(f"{float(x):.5g}"))
        data[name] = {"processor": processor(), "result": rounded}
        text = markdown(name, data[name])
        print(f"## {name} ({time.monotonic() - began:.0f} s)\n\n{text}\n", flush=True)
        if not given.quick:
            DATA.write_text(json.dumps(data, indent=1) + "\n")
            rewrite(PAGE, name, text)


if __name__ == "__main__":
    main()
