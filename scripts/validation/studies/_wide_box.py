"""The aligned farm in a box twice as wide, as both this code and LESGO run it."""

import numpy as np

from scripts.validation.study import DOCS, Setup

WIDE = Setup(
    "reference-aligned",
    {
        "domain.size": [1570.8, 3141.6, 1000.0], "domain.cells": [32, 96, 48],
        "turbines.layout.columns": 6, "time.end": 100000.0,
        "statistics": {"start": "auto"},
    },
)  # fmt: skip
LAYERS = {"bulk": (0.0, 1.0), "middle": (0.45, 0.55), "lid": (0.9, 1.0)}  # of H
LESGO_WINDS = DOCS / "data/lesgo-wide.csv"
"""LESGO's mean wind in each of LAYERS over u*, against the `time` in H / u*."""


def layer_means(u: np.ndarray) -> dict[str, float]:
    """Return the mean in each of LAYERS of a field or profile on equal cells, with z first."""
    z = (np.arange(len(u)) + 0.5) / len(u)
    return {name: float(u[(z > low) & (z < high)].mean()) for name, (low, high) in LAYERS.items()}
