"""Keeps each browser tab's work in memory, under a key that the tab holds in its address."""

import secrets
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, Protocol, Self, TypeVar

KEPT_HOURS = 12
"""How long undo, drafts and a run outlive their tab. The shelf keeps the rest for longer."""


class Work(Protocol):
    def copy(self) -> Self: ...

    def release(self) -> None: ...


W = TypeVar("W", bound=Work)


@dataclass
class _Entry(Generic[W]):
    work: W
    tab: str
    last_seen: float


class Store(Generic[W]):
    def __init__(
        self, is_open: Callable[[str], bool], clock: Callable[[], float] = time.monotonic
    ) -> None:
        self.is_open, self._clock = is_open, clock
        self._entries: dict[str, _Entry[W]] = {}
        self._lock = threading.Lock()

    def add(self, work: W, tab: str, key: str | None = None) -> str:
        key = key or secrets.token_hex(12)
        with self._lock:
            self._entries[key] = _Entry(work, tab, self._clock())
        return key

    def claim(self, key: str, tab: str) -> tuple[str, W] | None:
        """The work under `key`, or a copy under a new key if another open tab is using it."""
        with self._lock:
            entry = self._entries.get(key)
            if entry is None:
                return None
            if entry.tab == tab or not self.is_open(entry.tab):
                entry.tab, entry.last_seen = tab, self._clock()
                return key, entry.work
        copy = entry.work.copy()
        return self.add(copy, tab), copy

    def entries(self) -> list[tuple[str, W, str]]:
        """Each key, with its work and the tab that used it last."""
        with self._lock:
            return [(key, entry.work, entry.tab) for key, entry in self._entries.items()]

    def drop_if_closed(self, key: str) -> None:
        with self._lock:
            if key in self._entries and not self.is_open(self._entries[key].tab):
                self._entries.pop(key).work.release()

    def release_abandoned(self) -> None:
        now = self._clock()
        with self._lock:
            for key, entry in list(self._entries.items()):
                if self.is_open(entry.tab):
                    entry.last_seen = now
                elif now - entry.last_seen > KEPT_HOURS * 3600:
                    self._entries.pop(key).work.release()
