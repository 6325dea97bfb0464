"""Large text is handled in blocks, which bound the memory in use and which threads share out."""

from collections.abc import Callable
from typing import TypeVar

from knnprune.selection.workers import available_cores

BLOCK_BYTES = 1 << 21
_MOST_THREADS = 8  # beyond this they only queue for the GIL

Result = TypeVar("Result")


def map_blocks(work: Callable[[slice], Result], length: int, step: int, threads: bool) -> list[Result]:
    """Return the result of each slice of `length` items, in order. Ctrl-C waits only for running blocks."""
    blocks = [slice(start, min(start + step, length)) for start in range(0, length, step)]
    if not threads or len(blocks) < 2:
        return list(map(work, blocks))
    from concurrent.futures import ThreadPoolExecutor

    pool = ThreadPoolExecutor(min(available_cores(), _MOST_THREADS))
    try:
        return list(pool.map(work, blocks))
    finally:
        pool.shutdown(cancel_futures=True)
