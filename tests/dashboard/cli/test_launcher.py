"""With a stand-in for Streamlit. The browser tests start the real server."""

import errno
import socket
from types import SimpleNamespace

import click
import pytest

from dashboard.cli import launcher


@pytest.fixture
def served(monkeypatch):
    """The flags that Streamlit was given."""
    flags = {}

    def serve(arguments, **_):
        flags.update(flag.removeprefix("--").split("=") for flag in arguments[2:])

    def run_in_line(target, args=(), **_):
        return SimpleNamespace(start=lambda: target(*args))

    monkeypatch.setattr(launcher, "threading", SimpleNamespace(Thread=run_in_line))
    monkeypatch.setattr(launcher.streamlit_cli, "main", serve)
    monkeypatch.setattr(launcher, "_answers", lambda *_: True)
    monkeypatch.setattr(launcher, "prepare", lambda: None)
    return flags


@pytest.fixture
def busy_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        yield listener.getsockname()[1]


def test_the_dashboard_is_private_by_default(dispersa, served):
    run = dispersa("--no-browser")

    assert served["server.address"] == "127.0.0.1"
    assert served["browser.gatherUsageStats"] == served["server.showEmailPrompt"] == "false"
    assert served["server.maxUploadSize"] == "200"
    assert f"http://127.0.0.1:{served['server.port']}" in run.stdout
    assert "login" not in run.stderr


@pytest.mark.parametrize(("host", "warned"), [("0.0.0.0", True), ("localhost", False)])
def test_a_host_beyond_loopback_gets_a_warning(dispersa, served, monkeypatch, host, warned):
    monkeypatch.setattr(launcher, "_is_free", lambda *_: True)

    assert ("no login" in dispersa(f"--no-browser --host {host}").stderr) == warned


def test_a_busy_port_is_refused_if_it_was_asked_for(dispersa, served, busy_port):
    run = dispersa(f"--no-browser --port {busy_port}")

    assert (run.exit_code, served) == (2, {})
    assert f"Port {busy_port} is in use" in run.stderr


def test_a_busy_usual_port_is_passed_over(dispersa, served, busy_port, monkeypatch):
    monkeypatch.setattr(launcher, "USUAL_PORTS", range(busy_port, busy_port + 50))

    run = dispersa("--no-browser")

    assert int(served["server.port"]) > busy_port
    assert f"takes {served['server.port']}" in run.stderr


def test_ports_that_windows_has_reserved_are_passed_over(dispersa, served, monkeypatch):
    def listen(place, **_):
        if place[1] < 8700:
            raise PermissionError(errno.EACCES, "forbidden by its access permissions")
        return SimpleNamespace(close=lambda: None)

    monkeypatch.setattr(launcher.socket, "create_server", listen)
    dispersa("--no-browser")

    assert served["server.port"] == "8700"


@pytest.mark.parametrize(("desktop", "opens"), [(True, True), (True, False), (False, True)])
def test_without_a_browser_the_address_is_given(dispersa, served, monkeypatch, desktop, opens):
    opened = []
    monkeypatch.setattr(launcher, "_has_desktop", lambda: desktop)
    monkeypatch.setattr(launcher.webbrowser, "open", lambda url: opened.append(url) or opens)

    run = dispersa("")

    assert opened == [f"http://127.0.0.1:{served['server.port']}"] * desktop
    assert ("No browser could be opened" in run.stderr) != (desktop and opens)


def test_ctrl_c_while_the_server_starts_is_not_a_crash(dispersa, served, monkeypatch):
    def abort(*_, **__):
        raise click.Abort

    monkeypatch.setattr(launcher.streamlit_cli, "main", abort)

    run = dispersa("--no-browser")

    assert run.exit_code == 130
    assert "Traceback" not in run.stderr


def test_the_dashboards_flags_are_not_silently_ignored(dispersa):
    assert dispersa("--port 9000 inspect points.csv").exit_code == 2
