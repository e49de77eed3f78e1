"""Arrays that suit the cache."""

import math

import numpy as np
from numpy.typing import DTypeLike

LINE = 16  # single-precision values in a cache line


def spaced(count: int) -> int:
    """Round a length up to an odd number of lines: powers of two collide in the cache."""
    return (-(-count // LINE) | 1) * LINE


def aligned_zeros(shape: tuple[int, ...], dtype: DTypeLike) -> np.ndarray:
    """Return zeros that begin on a cache line."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    raw = np.zeros(size + 64, np.uint8)
    start = -raw.ctypes.data % 64
    return raw[start : start + size].view(dtype).reshape(shape)


def to_blocks(table: np.ndarray, blocks: np.ndarray) -> None:
    """Copy a table (..., row, column) into (..., block, row, column of the block)."""
    count, _, width = blocks.shape[-3:]
    for block in range(count):
        part = table[..., block * width : (block + 1) * width]
        blocks[..., block, :, : part.shape[-1]] = part


def from_blocks(blocks: np.ndarray, columns: int) -> np.ndarray:
    """Undo `to_blocks`, in a copy."""
    count, rows, width = blocks.shape[-3:]
    table = np.array(blocks.swapaxes(-2, -3), order="C")
    return table.reshape(*blocks.shape[:-3], rows, count * width)[..., :columns]
