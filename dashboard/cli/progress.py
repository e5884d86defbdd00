"""What the user sees and can do while a search runs."""

import signal
import threading
from collections.abc import Callable, Iterator, Sized
from contextlib import contextmanager

from tqdm import tqdm

from dashboard.cli import console
from dashboard.views.verdict import progress_line
from solver import Points, Problem
from solver.model import Method, Progress
from solver.search import paper
from solver.solving import is_compiled, prepare


def compile_search(problem: Problem, method: Method) -> None:
    if method == "paper":
        paper.require_supported(problem)  # nobody should wait for a refusal
    if not is_compiled(method):
        console.note(
            "Compiling the search for this computer. That takes some 15 seconds, happens "
            "once, and does not count towards the time limit."
        )
    prepare(method)


@contextmanager
def stop_on_ctrl_c() -> Iterator[Callable[[], bool]]:
    """Yields whether Ctrl-C was pressed. A second press interrupts as usual."""
    pressed = threading.Event()

    def on_first_press(*_: object) -> None:
        pressed.set()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    usual = signal.signal(signal.SIGINT, on_first_press)
    try:
        yield pressed.is_set
    finally:
        signal.signal(signal.SIGINT, usual)


@contextmanager
def progress_bar(points: Points, time_limit: float) -> Iterator[Callable[[Progress], None]]:
    """Yields the callback that moves the bar, which shows only on a terminal."""
    layout = "{bar:12} {n:.1f}/{total:g} s  {desc}"
    with tqdm(total=time_limit, bar_format=layout, leave=False, disable=None) as bar:

        def show(progress: Progress) -> None:
            bar.n = min(progress.seconds, time_limit)
            bar.set_description_str(progress_line(progress, points))

        yield show


@contextmanager
def sweep_bar(values: int) -> Iterator[Callable[[Sized], None]]:
    """Like `progress_bar`, for a callback that receives the results so far."""
    layout = "{bar:12} {n} of {total} values"
    with tqdm(total=values, bar_format=layout, leave=False, disable=None) as bar:

        def show(finished: Sized) -> None:
            bar.n = len(finished)
            bar.refresh()

        yield show
