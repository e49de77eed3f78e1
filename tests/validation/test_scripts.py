"""The scripts start in the environments that they make, and their pages show their data."""

import json
import subprocess
import sys

import pytest

from scripts.benchmarks.__main__ import DATA
from scripts.benchmarks.tables import PAGE, markdown
from scripts.validation.study import ROOT

WITHOUT_TEST_EXTRA = """
import importlib, pkgutil, sys
for name in "cf_xarray dask hypothesis nbformat openfast_io psutil pytest vtk windIO".split():
    sys.modules[name] = None
import scripts.validation as package
for module in pkgutil.walk_packages(package.__path__, "scripts.validation."):
    if not module.name.endswith("__main__"):
        print(importlib.import_module(module.name).__name__)
"""
SECTIONS = json.loads(DATA.read_text())


def test_the_studies_need_nothing_of_the_test_extra():
    done = subprocess.run(
        [sys.executable, "-c", WITHOUT_TEST_EXTRA], cwd=ROOT, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    assert "scripts.validation.studies.calaf_a2" in done.stdout.split()


@pytest.mark.parametrize("name", SECTIONS)
def test_the_page_on_performance_shows_the_recorded_timings(name):
    assert markdown(name, SECTIONS[name]) in PAGE.read_text("utf-8")
