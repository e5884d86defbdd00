"""Keeps the shelf in step with the desks, away from the pages' threads."""

import logging
import threading
import time
from collections.abc import Callable

from dashboard.app.state import runs
from dashboard.app.state.desk import Desk
from dashboard.app.state.shelf import Shelf
from dashboard.app.state.store import Store
from solver import InputError

_SECONDS_BETWEEN_TRIES = 10

_log = logging.getLogger(__name__)


class Autosave:
    def __init__(self, store: Store[Desk], shelf: Shelf, redraw: Callable[[str], None]) -> None:
        """`redraw` tells a tab that saving its work has begun to fail, or works again."""
        self.store, self.shelf, self._redraw = store, shelf, redraw
        self._next_try: dict[str, float] = {}
        self._lock = threading.Lock()

    def save_changes(self) -> None:
        for key, desk, tab in self.store.entries():
            if not self.store.is_open(tab):
                runs.collect(desk)
            is_due = time.monotonic() >= self._next_try.get(key, 0)
            if not (is_due and desk.browser and desk.workspace is not desk.saved):
                continue
            known, desk.saving_fault = desk.saving_fault, self._save(key, desk)
            if desk.saving_fault != known:
                self._redraw(tab)

    def delete(self, key: str) -> None:
        """From memory too, unless a tab is using it."""
        with self._lock:
            self.shelf.delete(key)
            self.store.drop_if_closed(key)

    def _save(self, key: str, desk: Desk) -> str:
        """What went wrong, if anything."""
        try:
            with self._lock:
                if (workspace := desk.workspace) is not desk.saved:
                    self.shelf.save(key, desk.browser, workspace)
                    desk.saved = workspace
        except Exception as error:  # one tab's fault must not end the saving for all
            if not isinstance(error, InputError):
                _log.exception("Saving a workspace failed.")
            self._next_try[key] = time.monotonic() + _SECONDS_BETWEEN_TRIES
            return str(error) or type(error).__name__
        self._next_try.pop(key, None)
        return ""
