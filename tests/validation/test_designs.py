"""What the studies of farms rest on before any of them runs."""

import numpy as np
import pandas as pd
import pytest

import les
import windfarm
from postprocess.report.tables import Estimate
from scripts.validation.studies import horns_rev, lillgrund_les, wide_box
from scripts.validation.studies._directions import BIN_WIDTH, weights
from scripts.validation.studies._pieces import SUITE


@pytest.mark.parametrize("name", SUITE)
def test_a_piece_has_the_published_farm_and_six_cells_across_a_rotor(name):
    piece = SUITE[name].case
    whole = les.load_case(SUITE[name].source)
    spacings = [
        np.divide(case.domain.size[:2], [case.turbines.layout.rows, case.turbines.layout.columns])
        for case in (piece, whole)
    ]
    assert spacings[0] == pytest.approx(spacings[1], rel=1e-3)
    faces = np.array(piece.domain.faces)
    assert piece.domain.size[1] / piece.domain.cells[1] <= 100 / 6
    assert np.diff(faces)[faces[:-1] < 150].max() <= 100 / 6


@pytest.mark.parametrize(
    ("offsets", "spread", "spacing"),
    [(horns_rev.OFFSETS, horns_rev.SPREAD, 7.0), (lillgrund_les.OFFSETS, 3.3, 4.3)],
)
def test_a_few_directions_give_a_wake_models_mean_over_the_bin(offsets, spread, spacing):
    layout = windfarm.aligned(8, 1, 8 * 80 * spacing, 400)
    farm = windfarm.Farm(layout, windfarm.Turbine.generic(80, 70))
    exact = windfarm.solve(farm, "niayifar", 270, 8, None, spread, BIN_WIDTH).power[0, 0]
    few = windfarm.solve(farm, "niayifar", np.add(270, offsets), 8).power[:, 0]
    assert weights(offsets, spread) @ few / exact[0] == pytest.approx(exact / exact[0], abs=0.02)
    assert np.abs(few[0] - exact).max() > 0.03 * exact[0]


def test_lesgos_winds_are_scaled_by_the_drag_that_its_momentum_implies():
    time = np.linspace(4, 14, 21)
    # The bulk velocity gains 0.19 of the drive, so the drag is 0.81 of it.
    series = pd.DataFrame({"time": time, "bulk": 12 + 0.19 * (time - 9), "middle": 13.5})
    series["lid"] = 18 + 0.1 * (-1) ** np.arange(21)
    winds = wide_box.lesgo_winds(series)
    assert [wind.value for wind in winds.values()] == pytest.approx([12 / 0.9, 15, 20])


def test_seeds_that_scatter_beyond_their_errors_widen_that_of_their_mean():
    def mean_of(values, error):
        seeds = [dict.fromkeys(wide_box.LAYERS, Estimate(value, error)) for value in values]
        return wide_box.ensemble(seeds)["lid"]

    assert mean_of([13, 15], 0.1).error == pytest.approx(1)
    assert mean_of([14, 14, 14, 14], 0.1).error == pytest.approx(0.05)
