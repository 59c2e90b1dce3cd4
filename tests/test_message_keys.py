"""Each message in the source can be translated: its key is written out, and fits its arguments."""

import ast
import re
from pathlib import Path
from string import Formatter

import pytest

import ecrules
from ecrules.diagnostics import Code, Diagnostic
from ecrules.diagnostics.messages import Control, PageText, all_of, in_a_row, on_the_page, say
from ecrules.workbench.preview import messages

PACKAGE = Path(ecrules.__file__).parent
# The positions of the keys among each function's arguments.
KEYS = {"say": slice(0, None), "say_by_count": slice(1, None)}


# Elsewhere, `say` puts a phrase of a circular into words.
IMPORTS_SAY = re.compile(r"from ecrules\.diagnostics\S* import (\([^)]*|.*)\bsay(_by_count)?\b")


def called(node):
    """A method of the same name, as the phrasebook has one, is not meant."""
    return node.func.id if isinstance(node, ast.Call) and isinstance(node.func, ast.Name) else None


def placeholders(key):
    return {name for _, name, _, _ in Formatter().parse(key) if name is not None}


def fault_of(call):
    keys = call.args[KEYS[called(call)]]
    if not keys or not all(isinstance(key, ast.Constant) and isinstance(key.value, str) for key in keys):
        return "the key is no literal"
    arguments = {keyword.arg for keyword in call.keywords}
    for key in keys:
        if called(call) == "say_by_count":
            # The key for one may do without an argument that counts the others.
            used = placeholders(key.value) - {"count"}
            fits = used == arguments or (key is keys[0] and used < arguments)
        elif arguments:
            fits = placeholders(key.value) == arguments
        else:
            # Such a key stands as it is, so it may quote the {{ braces }} of the rule language.
            fits = not re.search(r"(?<!\{)\{\w+(:[^}]*)?\}", key.value)
        if not fits:
            return "its placeholders and its arguments differ"
    return None


def faults_in(source):
    for statement in ast.parse(source).body:
        if getattr(statement, "name", None) in KEYS:
            continue  # These hand on the key of their caller.
        for node in ast.walk(statement):
            if called(node) in KEYS and (fault := fault_of(node)):
                yield node.lineno, fault


def test_each_key_is_a_literal_that_fits_its_arguments():
    found = []
    for path in sorted(PACKAGE.rglob("*.py")):
        source = path.read_text("utf-8")
        if path.parent.name == "diagnostics" or IMPORTS_SAY.search(source):
            found += [f"{path.relative_to(PACKAGE)}:{line}: {fault}" for line, fault in faults_in(source)]
    assert found == []


@pytest.mark.parametrize(
    "source",
    [
        'say(f"no {name}")',
        'say("no " + name)',
        "say(key)",
        'say("no {name}")',
        'say("no {name}", other=1)',
        'say("no {name}", name=1, other=1)',
        'say("no {name}", **arguments)',
        'say_by_count(2, "{count} row", "{count} rows of {name}")',
        'say_by_count(2, "a row", many)',
    ],
)
def test_a_faulty_call_is_found(source):
    assert list(faults_in(source))


def test_the_page_has_a_text_for_each_stand_in():
    texts = (PACKAGE / "workbench/static/texts.js").read_text("utf-8")
    assert {*Control, *PageText} <= set(re.findall(r"^  (\w+): \[", texts, re.MULTILINE))


def test_the_page_gets_a_hint_in_parts():
    sheet = on_the_page(Control.SHEET, say("leave out --sheet"))
    field = on_the_page(PageText.ENTER_IN_THE_FORM, say("add {name} = ...", name="price"))
    hint = in_a_row([say("keep {count:,} {{rows}}", count=1000), all_of([sheet, "wait", field])])
    (sent,) = messages([Diagnostic(Code.BAD_VALUE, say("it is wrong"), hint=hint)])
    assert sent["hint"] == "keep 1,000 {rows}; leave out --sheet, wait and add price = ..."
    assert "".join(part["text"] for part in sent["hint_parts"]) == sent["hint"]
    assert [part for part in sent["hint_parts"] if len(part) > 1] == [
        {"text": "leave out --sheet", "control": "sheet"},
        {"text": "add price = ...", "page_text": "hint_field"},
    ]
