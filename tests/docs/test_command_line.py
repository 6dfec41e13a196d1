"""The page on the command line names the real flags, each under the commands that take it."""

import re

import pytest

from docs.outputs import ROOT
from tests.docs.pages import read
from woewidget.cli import main

PAGE = read(ROOT / "docs/reference/command-line.md")
SECTIONS = {
    "": ["Open the editor", "Flags for any file"],
    "screen": ["Write files", "Flags for any file"],
    "scorecard": ["Fit a scorecard", "Write files", "Flags for any file"],
    "validate": ["Validate a scorecard", "Reading"],
    "examples": [],
}
FLAG = r"--[a-z][a-z-]*"


@pytest.fixture
def help_of(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "1000")
    monkeypatch.setenv("NO_COLOR", "1")

    def printed(command):
        with pytest.raises(SystemExit):
            main([*command.split(), "--help"])
        return capsys.readouterr().out

    return printed


@pytest.mark.parametrize("command", SECTIONS)
def test_flags(command, help_of):
    sections = dict(part.split("\n", 1) for part in PAGE.split("\n## "))
    sections["Reading"] = re.sub(r".*--metadata.*", "", PAGE.partition("### Reading")[2])
    tables = "".join(sections[title] for title in SECTIONS[command])
    first_cells = " ".join(re.findall(r"^\| (.*?) \|", tables, re.MULTILINE))
    usage = help_of(command).partition("\n\n")[0]
    assert set(re.findall(FLAG, first_cells)) == set(re.findall(FLAG, usage))


def test_endings_of_out(help_of):
    listed, real = (
        set(re.findall(r"\.[a-z]+\b", re.search(pattern, text)[1]))
        for pattern, text in (
            (r"`--out FILE` .*? ending(.*)", PAGE),
            (r"\n +--out FILE\s+(.*)", help_of("scorecard")),
        )
    )
    assert listed == real
