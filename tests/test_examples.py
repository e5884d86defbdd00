"""Runs the examples in the docs, in order, as if typed in a fresh clone.

An example is a Python block, or a line of a shell block that runs a `dispersa` subcommand.
"""

import re
import shlex
import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner

from dashboard.cli import main

ROOT = Path(__file__).parent.parent
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)
LINK = re.compile(r"\]\((?!https?:|#)([^)#]+)")


def subcommands(script):
    for line in script.replace("\\\n", " ").splitlines():
        match shlex.split(line, comments=True):
            case ["dispersa", name, *arguments] if not name.startswith("-"):
                yield [name, *arguments]


@pytest.mark.parametrize(
    ("page", "expected"),
    [
        ("README.md", {"python", "sh"}),
        ("docs/reference.md", {"python", "sh"}),
        ("docs/paper.md", {"python"}),
    ],
)
def test_the_examples_run(page, expected, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "sample_data", tmp_path / "sample_data")
    monkeypatch.chdir(tmp_path)
    names, languages = {}, set()

    for language, code in BLOCK.findall((ROOT / page).read_text(encoding="utf-8")):
        if language == "python":
            exec(compile(code, page, "exec"), names)
            languages.add(language)
        elif language == "sh":
            for arguments in subcommands(code):
                run = CliRunner().invoke(main, arguments)
                assert run.exit_code == 0, f"dispersa {shlex.join(arguments)}\n{run.output}"
                languages.add(language)

    assert languages == expected


def test_links_between_pages_lead_somewhere():
    broken = [
        f"{page.name}: {target}"
        for page in (ROOT / "README.md", *(ROOT / "docs").glob("*.md"))
        for target in LINK.findall(BLOCK.sub("", page.read_text(encoding="utf-8")))
        if not (page.parent / target).exists()
    ]

    assert broken == []
