from pathlib import Path

import pytest

from dashboard.cli import console, main


@pytest.mark.parametrize(("charset", "shown"), [("ascii", "Muller ?"), ("cp1252", "Müller ?")])
def test_what_a_terminal_cannot_show_is_spelled_out(dispersa, charset, shown):
    Path("shares.csv").write_text("company,cold\nMüller 東,50\nBrio,50\n", encoding="utf-8")
    Path("plan.csv").write_text("id,company_cold\n" + "".join(f"p{x},Brio\n" for x in range(6)))

    run = dispersa("check points.csv --shares shares.csv --plan plan.csv", charset=charset)

    assert run.exit_code == 1
    assert shown in run.stdout
    assert "tau = 5%" in run.stdout


@pytest.mark.parametrize("command", ["", *main.commands])
def test_help_needs_only_ascii(dispersa, command):
    run = dispersa(f"{command} --help")

    assert run.exit_code == 0
    assert run.stdout.isascii()


def test_help_lists_each_option_under_its_heading(dispersa):
    words = dispersa("check --help").stdout.split()
    expected = ["Options:", "--plan", "Rules:", "--tau", "Outputs:", "--out", "Points:", "--crs"]

    assert sorted(expected, key=words.index) == expected


def test_names_cannot_steer_the_terminal(capsys):
    console.say("Alba\x1b[2J\r\nBrio")

    assert capsys.readouterr().out == "Alba[2J\nBrio\n"
