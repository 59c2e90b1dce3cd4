"""Holds the manual to the program."""

import os
import re
import shlex
from pathlib import Path

import pytest

from ecrules import draft, limits
from ecrules.diagnostics import Code
from ecrules.language.loading.loader import load
from ecrules.testing.runner import run_case, scenario_of
from tests.drafts.small import LAYOUT, circular, small
from tests.support import ROOT, adjusted, ecrules, edit, example, rules_with, write
from tools import messages_page


def text(name):
    return (ROOT / name).read_text("utf-8")


def blocks(name):
    return re.findall(r"^```(\w*)\n(.*?)^```", text(name), re.S | re.M)


def run_commands(session):
    for command, *expected in (part.splitlines() for part in session.split("$ ")[1:]):
        program, *arguments = shlex.split(command)
        if program == "cd":
            os.chdir(*arguments)
            continue
        result = ecrules(*arguments)
        assert result.exit_code == 0, result.stdout + result.stderr
        assert all(line in result.stdout for line in expected), result.stdout


def test_the_tutorial():
    for language, block in blocks("docs/tutorial.md"):
        if language == "console":
            run_commands(block)
        else:
            header, *lines = block.splitlines(keepends=True)
            old, new = ("".join(line[1:] for line in lines if line[0] != other) for other in "+-")
            name = header.removeprefix("@@").strip()
            if old:
                edit(name, old, new)
            else:
                Path(name).write_text(new, "utf-8")
    assert "drei Dezimalstellen" in Path("out/circular.de.txt").read_text("utf-8")


def test_the_recipes_need_one_review_and_give_their_sentences():
    ecrules("init", ".")
    write("rules/house.ecr", "\n".join(block for _, block in blocks("docs/recipes.md")))
    review = ecrules("review", "--accept")
    assert review.exit_code == 0 and "Tests that fail" not in review.stdout, review.stdout
    assert ecrules("check", "--strict").exit_code == 0
    rules = load(Path("rules"), with_tests=True)
    added = [case for case in rules.cases.values() if case.place.file.endswith("added.ecr")]
    drafts = [scenario_of(rules, case).attempt(lambda job: list(job.document().lines())) for case in added]
    lines = [line for draft in drafts if isinstance(draft, list) for line in draft]
    for sentence in re.findall(r"^> (.*)", text("docs/recipes.md"), re.M):
        assert any(sentence in line.replace("\xa0", " ") for line in lines), sentence


def test_the_rulebook_page_is_current():
    assert text("docs/rulebook.md") == ecrules("doc").stdout, "run: ecrules doc -o docs/rulebook.md"


def test_the_list_of_messages_is_current():
    assert text("docs/messages.md") == messages_page.page(), "run: python tools/messages_page.py"


def test_the_catalogue_holds_exactly_the_codes_in_use():
    files = [path for path in (ROOT / "ecrules").rglob("*.py") if path.name != "catalogue.py"]
    source = "".join(path.read_text("utf-8") for path in files)
    assert set(re.findall(r"\bCode\.([A-Z_]+)", source)) == set(Code.__members__)
    assert len(Code) == len(Code.__members__), "two names share a code"
    assert not re.findall(r"\b[EW]\d{3}\b", source)


def test_the_language_examples_load_and_pass():
    examples = [block for _, block in blocks("docs/language.md") if not block.startswith("de ")]
    rules = rules_with("\n".join(examples))
    (case,) = rules.cases.values()
    assert not rules.warnings and not run_case(rules, case).failures


def test_the_examples_on_drafts_load_and_show():
    section, noun, phrase = (block for _, block in blocks("docs/drafts.md"))
    figure = f'figure example : price\n  {noun}  en "example"\n'
    layout = 'document circular\n  claims nothing\n  de "Titel"\n  en "Title"\n'
    rules = small((LAYOUT, layout), section, figure, phrase)
    assert not rules.warnings
    assert re.findall(r'de "(.*)"', section)[-1] in circular(rules)
    assert "mit dem R-Faktor malgenommen" in circular(rules)


def test_the_python_example(monkeypatch):
    monkeypatch.chdir(ROOT)
    names = {}
    exec(dict(blocks("docs/commands.md"))["python"], names)
    assert names["word_file"].startswith(b"PK")


def test_the_readme_shows_a_real_clause_with_its_sentence_and_figures():
    clause = next(block for _, block in blocks("README.md") if block.startswith("clause"))
    assert clause in text("rules/options.ecr")
    assert re.search(r"^> (.*)", text("README.md"), re.M)[1] in draft(*example()).text
    shown = set(re.findall(r"^\| ([\d.]+) \| ([\d.]+) \|$", text("README.md"), re.M))
    assert shown and shown <= {(r["contract_size"], r["new_contract_size"]) for r in adjusted(*example())}


@pytest.mark.parametrize("name", [name for name in vars(limits) if name.isupper()])
def test_each_limit_is_stated(name):
    assert re.search(
        rf"(?<![\d,]){getattr(limits, name):,}(?!,?\d)", text("docs/files.md").partition("## Limits")[2]
    )


def test_links_lead_somewhere():
    for document in (ROOT / "README.md", *(ROOT / "docs").glob("*.md")):
        for target in re.findall(r"\]\(([^)#]+)", document.read_text("utf-8")):
            assert (document.parent / target).exists(), f"{document.name}: {target}"
