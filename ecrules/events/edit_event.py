"""Writes new values into an event file, keeping its comments and its order."""

import json
import re
from collections.abc import Mapping
from contextlib import suppress

from attrs import asdict

from ecrules.diagnostics import EcrulesError
from ecrules.engine.inputs import Event, NamedInputs
from ecrules.events.read_event import ASSIGNMENT, INPUT_KEYS, INVENTORY, PRODUCTS, fields_of, read_entries
from ecrules.files.source import Source
from ecrules.language.model.declarations import Field
from ecrules.language.model.namespace import EVENT_KEYS
from ecrules.language.model.rulebook import Rulebook
from ecrules.language.types.inference import UNITS
from ecrules.values.fields import Style, percentage, read_value
from ecrules.values.numbers import BadValueError


def _quoted(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)


def _literal(field: Field, value: str) -> str:
    if field.type.name == "percent":
        return _quoted(percentage(value))
    return value if field.type.name in (*UNITS, "date") else _quoted(value)


def _input_literals(inputs: NamedInputs) -> dict[str, str]:
    values = asdict(inputs)
    if len(inputs.inventory) == 1:
        values[INVENTORY] = inputs.inventory[0]
    return {key: _quoted(value) for key, value in values.items() if value}


def _edited(text: str, literals: Mapping[str, str]) -> str:
    pending, lines = dict(literals), []
    for line in text.splitlines():
        match = ASSIGNMENT.match(line)
        if not match or match[1] == "format":
            lines.append(line)
        elif match[1] in pending:
            lines.append(line[: match.start(2)] + pending.pop(match[1]) + line[match.end(2) :])
        elif comment := line[match.end() :].strip():
            lines.append(comment)
    terms = next((n for n, line in enumerate(lines) if re.match(r"\s*\[terms\]", line)), None)
    head, tail = (lines, ["[terms]"]) if terms is None else (lines[:terms], lines[terms:])
    while head and not head[-1].strip():
        head.pop()
    for name, literal in pending.items():
        (head if name in (*EVENT_KEYS, PRODUCTS, *INPUT_KEYS) else tail).append(f"{name} = {literal}")
    return "\n".join([*head, "", *tail, ""])


def _written(literals: Mapping[str, str], old_text: str) -> str:
    def read(text: str) -> dict[str, str]:
        entries = read_entries(Source("event", text.encode()))
        return {name: entry.text for name, entry in entries.items() if name != "format"}

    text = _edited(old_text, literals)
    with suppress(EcrulesError):
        if read(text) == read(_edited("", literals)):
            return text
    # A value that spans lines cannot be edited line by line, so the file is written anew below its comments.
    return _edited("\n".join(re.findall(r"(?m)#.*$", old_text)), literals)


def event_text(rules: Rulebook, event: Event, old_text: str = "", with_inputs: bool = False) -> str:
    """A pack's copy of the event does without the names of its inputs, as they lie elsewhere."""
    literals = {
        name: _literal(field, value)
        for name, field in fields_of(rules, event.kind).items()
        if (value := event.values.get(name))
    }
    if event.products:
        literals[PRODUCTS] = _quoted(event.products)
    return _written(literals | (_input_literals(event.inputs) if with_inputs else {}), old_text)


def unfinished_text(
    rules: Rulebook, typed: Mapping[str, str], decimal: str, inputs: NamedInputs, old_text: str = ""
) -> str:
    """For an event that may lack values, or have bad ones. Those are kept as they were typed."""
    kind = rules.kinds.get(typed.get("kind", ""))
    fields = fields_of(rules, kind) if kind else {}
    literals = {}
    for name in dict.fromkeys([*fields, *typed]):
        if not (text := typed.get(name, "").strip()):
            continue
        key = name if re.fullmatch(r"[\w-]+", name, re.ASCII) else _quoted(name)
        literals[key] = _quoted(re.split(r"\s*[,;]\s*", text) if name == PRODUCTS else text)
        with suppress(BadValueError):
            if name in fields and (value := read_value(rules, fields[name], text, Style(decimal))):
                literals[key] = _literal(fields[name], value)
    return _written(literals | _input_literals(inputs), old_text)
