from dataclasses import dataclass, replace

import pytest

from dashboard.app.state.store import KEPT_HOURS, Store


@dataclass
class Notes:
    text: str
    released: bool = False

    def copy(self):
        return replace(self)

    def release(self):
        self.released = True


class Server:
    def __init__(self):
        self.open_tabs, self.hours = {"first"}, 0
        self.store = Store(lambda tab: tab in self.open_tabs, lambda: self.hours * 3600)
        self.notes = Notes("mine")
        self.key = self.store.add(self.notes, "first")

    def pass_time(self, hours):
        self.hours += hours
        self.store.release_abandoned()


@pytest.fixture
def server():
    return Server()


def test_a_reloaded_tab_finds_its_work(server):
    server.open_tabs = {"reloaded"}
    key, notes = server.store.claim(server.key, "reloaded")
    assert key == server.key
    assert notes is server.notes


def test_a_duplicated_address_gets_a_copy(server):
    key, notes = server.store.claim(server.key, "second")
    assert (notes.text, key == server.key) == ("mine", False)
    notes.text = "changed"
    assert server.store.claim(server.key, "first")[1].text == "mine"


def test_work_is_kept_while_its_tab_is_open_and_for_the_stated_time_after(server):
    server.pass_time(10 * KEPT_HOURS)
    server.open_tabs.clear()
    server.pass_time(KEPT_HOURS - 1)
    assert not server.notes.released
    server.pass_time(2)
    assert server.notes.released
    assert server.store.claim(server.key, "late") is None
