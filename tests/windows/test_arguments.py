import sys
from pathlib import Path

import click
import pytest

from ecrules.cli import console
from tests.support import write


def received(monkeypatch, argument):
    program = console.Program()

    @program.command()
    @click.argument("words", nargs=-1)
    def echo(words):
        return list(words)

    monkeypatch.setattr(console, "_SHELL_EXPANDS", False)
    monkeypatch.setattr(sys, "argv", ["ecrules", "echo", argument])
    return program.main(standalone_mode=False)


@pytest.fixture(autouse=True)
def _exports():
    for name in ("export1.csv", "export[1].csv"):
        write(name, "")


@pytest.mark.parametrize("argument", ["export[1].csv", "~$Bestand.xlsx", "$PATH.csv", "company=Who?"])
def test_an_argument_arrives_as_typed(monkeypatch, argument):
    assert received(monkeypatch, argument) == [argument]


def test_wildcards_and_the_home_folder_are_expanded(monkeypatch):
    assert received(monkeypatch, "*.csv") == ["export1.csv", "export[1].csv"]
    assert received(monkeypatch, "export[1].*") == ["export[1].csv"]
    assert received(monkeypatch, "~/a.csv") == [f"{Path.home()}/a.csv"]
