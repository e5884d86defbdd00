"""Runs a solver that is not ours, so that it can be stopped."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

Outcome = TypeVar("Outcome")

_POLL_SECONDS = 0.02


def run_until(
    stop: Callable[[], bool], solve: Callable[[], Outcome], interrupt: Callable[[], object]
) -> Outcome:
    with ThreadPoolExecutor(1) as thread:
        solving = thread.submit(solve)
        try:
            while wait([solving], _POLL_SECONDS).not_done and not stop():
                pass
        finally:
            while not solving.done():  # a request made before the search has begun is lost
                interrupt()
                wait([solving], _POLL_SECONDS)
    return solving.result()
