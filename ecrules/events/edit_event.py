"""Writes new values into an event file, keeping its comments and its order."""

import json
import re
from collections.abc import Mapping

from ecrules.diagnostics import EcrulesError
from ecrules.engine.inputs import Event
from ecrules.events.read_event import ASSIGNMENT, PRODUCTS, bind_event, fields_of, read_entries
from ecrules.files.source import Source
from ecrules.language.inference import UNITS
from ecrules.language.namespace import EVENT_KEYS
from ecrules.language.rulebook import Rulebook


def _literals(rules: Rulebook, event: Event) -> dict[str, str]:
    literals = {
        name: value if field.type.name in (*UNITS, "date") else json.dumps(value, ensure_ascii=False)
        for name, field in fields_of(rules, event.kind).items()
        if (value := event.values.get(name))
    }
    return literals | ({PRODUCTS: json.dumps(event.products, ensure_ascii=False)} if event.products else {})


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
        (head if name in (*EVENT_KEYS, PRODUCTS) else tail).append(f"{name} = {literal}")
    return "\n".join([*head, "", *tail, ""])


def event_text(rules: Rulebook, event: Event, old_text: str = "") -> str:
    literals = _literals(rules, event)
    text = _edited(old_text, literals)
    try:
        reread = bind_event(rules, read_entries(Source(event.file, text.encode())), event.file)
        if _literals(rules, reread) == literals:
            return text
    except EcrulesError:
        pass
    # A value that spans lines cannot be edited line by line, so the file is written anew below its comments.
    return _edited("\n".join(re.findall(r"(?m)#.*$", old_text)), literals)
