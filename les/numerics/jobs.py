"""How the threads inside one kernel share its work.

The work is a row of levels, each of a few stages, each of some jobs. The jobs of a stage may run at
once, but only after all earlier ones. A queue counts the jobs taken and the jobs finished. A thread
waits only for jobs that others have in hand, so any number may join, at any time, or never.
"""

import sys
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils

from les.numerics.jit import Generated, inline, intrinsic, kernel

TAKEN, FINISHED = 0, 1
SPINS = 2000  # looks at the queue before a waiting thread offers its core to another
LINGER_ROUNDS, LINGER_SPINS = 200, 100_000  # On a busy core, each round may lose a time slice.
_YIELD = "SwitchToThread" if sys.platform == "win32" else "sched_yield"


def _counter(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    queue = context.make_array(signature.args[0])(context, builder, arguments[0])
    return builder.gep(queue.data, [arguments[1]])


@intrinsic
def _count_up(context: Any, queue: Any, which: Any) -> Generated:
    """Add one to a counter in a single step, and return what it was."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        counter = _counter(context, builder, signature, arguments)
        return builder.atomic_rmw("add", counter, ir.IntType(64)(1), "acq_rel")

    return types.int64(queue, types.intp), generate


@intrinsic
def _look_at(context: Any, queue: Any, which: Any) -> Generated:
    """Return a counter, and see all that was written before it was counted up."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load_atomic(_counter(context, builder, signature, arguments), "acquire", 8)

    return types.int64(queue, types.intp), generate


@intrinsic
def _offer_core(context: Any) -> Generated:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        kind = ir.FunctionType(ir.IntType(32), [])
        builder.call(cgutils.get_or_insert_function(builder.module, kind, _YIELD), [])

    return types.void(), generate


class Job(NamedTuple):
    """A job, which may start when `after` others have finished. Beyond the end, `level` is -1."""

    level: int
    stage: int
    number: int
    after: int


@inline
def take_job(queue: np.ndarray, sizes: tuple[int, ...], stages: int) -> Job:
    """Take the next job of so many `stages` in all. `sizes` has the jobs of a level's stages.

    A thread may take one ahead, as long as it does its jobs in order.
    """
    ticket, per_level = _count_up(queue, TAKEN), 0
    for size in sizes:
        per_level += size
    level, stage, number = ticket // per_level, 0, ticket % per_level
    while number >= sizes[stage]:
        stage, number = stage + 1, number - sizes[stage]
    return Job(level if level * len(sizes) + stage < stages else -1, stage, number, ticket - number)


@inline
def start_job(queue: np.ndarray, job: Job) -> None:
    """Wait until a job may start."""
    looks = 0
    while _look_at(queue, FINISHED) < job.after:
        looks += 1
        if looks > SPINS:
            _offer_core()


@inline
def finish_job(queue: np.ndarray) -> None:
    """Let the others know that this thread's job is done."""
    _count_up(queue, FINISHED)


@kernel
def linger(counts: np.ndarray, finished: bool, which: int, target: int) -> None:
    """Stay awake until counter `which` reaches `target`, or for some milliseconds.

    A thread that has `finished` a job says so first. The GIL is then free for whoever waits.
    """
    if finished:
        finish_job(counts)
    for _ in range(LINGER_ROUNDS):
        for _ in range(LINGER_SPINS):
            if _look_at(counts, which) >= target:
                return
        _offer_core()
