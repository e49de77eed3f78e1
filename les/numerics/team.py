"""Threads inside a rank. Kernels release the GIL, so Python threads will do."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

import numpy as np

from les.numerics.jobs import FINISHED, TAKEN, linger
from les.parallel.slab import share

T = TypeVar("T")

THICK = 16  # planes in a run, beside which the two more that a sweep reads cost little
STRIPS_PER_THREAD = 4  # With fewer, the threads within a plane wait too long for each other.
VISITS = 3  # crews that a thread works in: its own, and then the next ones if they are behind


class Team:
    """The calling thread and `size` - 1 others.

    A thread lingers before it sleeps, since an idle core is slow to wake, above all in a virtual
    machine. Only the futures decide what is done.
    """

    def __init__(self, size: int = 1) -> None:
        self.size = size
        # A pool for each member keeps its buffers in one core's cache.
        self._others = [ThreadPoolExecutor(1) for _ in range(size - 1)]
        self._counts = np.zeros(2, np.int64)  # of runs begun, and of the others' parts finished

    def run(self, work: Callable[[int], T]) -> list[T]:
        """Call `work(member)` on every member at once."""
        if not self._others:
            return [work(0)]
        counts, futures = self._counts, []
        begun = int(counts[TAKEN]) + 1
        for member, pool in enumerate(self._others, 1):
            futures.append(pool.submit(work, member))
            pool.submit(linger, counts, True, TAKEN, begun + 1)
        counts[TAKEN] = begun
        try:
            own = work(0)
            linger(counts, False, FINISHED, begun * len(futures))
            return [own, *(future.result() for future in futures)]
        finally:
            wait(futures)  # Whatever went wrong, none is left at work on the arrays.

    def split(self, count: int, multiple: int = 1) -> list[range]:
        """Cut `count` items into a run for each member, at multiples of `multiple`."""
        parts = (share(-(-count // multiple), self.size, member) for member in range(self.size))
        return [range(part.start * multiple, min(part.stop * multiple, count)) for part in parts]

    def crews(self, planes: int, strips: int, thick: int = THICK) -> list[range]:
        """Cut `planes` into runs for crews of equal size. A crew works on one plane at a time."""
        most = min(planes, max(planes // thick, self.size * STRIPS_PER_THREAD // strips))
        count = max((n for n in range(1, most + 1) if self.size % n == 0), default=1)
        return [share(planes, count, crew) for crew in range(count)]

    def share(self, crews: int, work: Callable[[np.ndarray, int, int], T]) -> list[T]:
        """Call `work(queue, crew, member)`, with one queue of `les.numerics.jobs` for each crew."""
        if not self._others:
            return [work(np.zeros(2, np.int64), crew, 0) for crew in range(crews)]
        queues = np.zeros((crews, 16), np.int64)  # Each has a cache line to itself.

        def visit(member: int) -> list[T]:
            own = member * crews // self.size
            turns = [(own + n) % crews for n in range(min(crews, VISITS))]
            return [work(queues[crew], crew, member) for crew in turns]

        return [result for results in self.run(visit) for result in results]
