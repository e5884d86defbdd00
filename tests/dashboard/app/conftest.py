import html
import re
from pathlib import Path

import pytest
from streamlit.testing.v1 import AppTest

import dashboard.app
from dashboard.app.state import runs, server

SCRIPT = Path(dashboard.app.__file__).with_name("main.py")
PATIENCE = 120


class Page:
    """The app without a browser."""

    def __init__(self, monkeypatch):
        find_desk = server.desk_of_this_tab

        def note_desk():
            self.desk = find_desk()
            return self.desk

        monkeypatch.setattr(server, "desk_of_this_tab", note_desk)
        self.app = AppTest.from_file(SCRIPT, default_timeout=PATIENCE)
        self.run()

    def run(self):
        """Until the page is at rest, with any background run collected."""
        self.app.run()
        while self.desk.run:
            assert self.desk.run.job.wait(PATIENCE)
            self.app.run()
        assert not self.app.exception

    @property
    def text(self):
        markup = " ".join(element.proto.body for element in self.app.get("html"))
        return html.unescape(re.sub(r"(?s)<style>.*?</style>|<[^>]*>", "", markup))

    def widget(self, kind, label):
        return next(widget for widget in self.app.get(kind) if widget.label == label)

    def click(self, label):
        self.widget("button", label).click()
        self.run()

    def set(self, kind, label, value):
        self.widget(kind, label).set_value(value)
        self.run()

    def enter(self, label, value):
        self.set("text_input", label, str(value))

    def open_panel(self, name):
        self.desk.open_panel(name)
        self.run()

    def upload(self, label, data, name="file.csv"):
        uploader = next(one for one in self.app.file_uploader if one.label.startswith(label))
        uploader.upload(name, data.encode() if isinstance(data, str) else data)
        self.run()

    def load_points(self, data):
        self.click("Upload points")
        self.upload("Points file", data)
        self.click("Use these points")


@pytest.fixture
def page(monkeypatch):
    """Before any solve, and with none but those that are asked for."""
    monkeypatch.setattr(runs, "solve_for_first_visit", lambda desk: None)
    page = Page(monkeypatch)
    page.desk.live = False
    return page


@pytest.fixture
def solved(page):
    page.click("Solve")
    return page


@pytest.fixture
def live(monkeypatch):
    """As a visitor finds it, on a machine that is never too busy for a quick run."""
    monkeypatch.setattr(runs, "_LIVE_SECONDS", PATIENCE)
    return Page(monkeypatch)
