"""The event form: its fields from a kind's terms, and its values to and from an event."""

import posixpath
from collections.abc import Mapping
from pathlib import Path, PureWindowsPath
from typing import Any

from ecrules.diagnostics import Place
from ecrules.engine.inputs import Event, NamedInputs
from ecrules.events.blank_event import KEY_HELP, is_required
from ecrules.events.read_event import INPUT_KEYS, PRODUCTS, Entry, bind_event, fields_of, read_entries
from ecrules.files.source import Source
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import Literal
from ecrules.language.model.namespace import EVENT_KEYS, namespace
from ecrules.language.model.rule_text import rule_text
from ecrules.language.model.rulebook import Rulebook
from ecrules.language.types.inference import UNITS
from ecrules.speech.base import capitalised
from ecrules.values.numbers import BadValueError, StoredNumber, possible_marks, read_number
from ecrules.workbench.folder import EVENT_ENDINGS, TABLE_ENDINGS, Folder
from ecrules.workbench.requests import Inputs

FORM = "event form"  # the file that a fault in a field names; its detail is the field

_KEY_LABELS = {
    "isin": "ISIN",
    "ex_date": "Ex-day",
    "last_cum_date": "Last cum day",
    "issue_date": "Date of issue",
}


def _label(node: d.Declaration) -> str:
    wording = node.wording("en")
    text = (wording.form("label") or wording.text).partition("{")[0] if wording else ""
    return _KEY_LABELS.get(node.name) or capitalised(text or node.name.replace("_", " "))


def _placeholder(field: d.Field) -> str:
    if isinstance(field.default, Literal):
        return field.default.text if field.choices else rule_text(field.default)
    return "YYYY-MM-DD" if field.type.name == "date" else ""


def form_field(field: d.Field, kind: d.EventKind) -> dict[str, Any]:
    return {
        "name": field.name,
        "label": _label(field),
        "help": KEY_HELP.get(field.name, field.help),
        "numeric": field.type.name in UNITS,
        "placeholder": _placeholder(field),
        "main": is_required(field, kind)
        or field.name in ("ex_date", "issue_date")
        or d.Trait.KNOWN_AFTER_CLOSE in field.traits
        or bool(field.default),
        "term": field.name not in EVENT_KEYS,
    }


def forms(rules: Rulebook) -> list[dict[str, Any]]:
    products = {"name": PRODUCTS, "label": "Products", "help": KEY_HELP[PRODUCTS]}
    return [
        {
            "name": name,
            "label": _label(kind),
            "fields": [
                *(form_field(f, kind) for f in fields_of(rules, kind).values() if f.name != "kind"),
                products,
            ],
        }
        for name, kind in rules.kinds.items()
    ]


def completions(rules: Rulebook) -> list[str]:
    names = {name for kind in rules.kinds.values() for name in namespace(rules, kind)}
    blocks = (
        rules.clauses,
        rules.types,
        rules.groups,
        rules.kinds,
        rules.actions,
        rules.timings,
        rules.sections,
    )
    return sorted(names.union(*blocks))


def _input_keys(rules: Rulebook, entries: Mapping[str, Entry]) -> list[str]:
    """A term of the rules goes before a key of the same name."""
    kind = rules.kinds.get(entries["kind"].text) if "kind" in entries else None
    return [key for key in INPUT_KEYS if key in entries and not (kind and key in rules.terms_of(kind))]


def form_inputs(folder: Folder, name: str, rules: Rulebook) -> Inputs:
    """The files that an event names. An event.toml that names none takes the inventory.csv beside it."""

    def from_workspace(path: str) -> str:
        path = path.replace("\\", "/")
        if Path(path).is_relative_to(folder.root):
            return Path(path).relative_to(folder.root).as_posix()
        if not path or PureWindowsPath(path).drive:
            return path
        return posixpath.normpath(posixpath.join(posixpath.dirname(name), path))

    entries = read_entries(folder.source(name, EVENT_ENDINGS))
    texts = dict.fromkeys(INPUT_KEYS, "") | {
        key: str(entries[key].text) for key in _input_keys(rules, entries)
    }
    inventory = [from_workspace(each) for each in texts["inventory"].split("\n") if each]
    if not inventory and posixpath.basename(name) == "event.toml":
        inventory = [each for each in folder.names(TABLE_ENDINGS) if each == from_workspace("inventory.csv")]
    return Inputs(
        inventory=inventory,
        product_list=from_workspace(texts["product_list"]),
        decimal=texts["decimal"],
        sheet=texts["sheet"],
        template=from_workspace(texts["template"]),
    )


def named_inputs(name: str, inputs: Inputs) -> NamedInputs:
    """As the event file of this name is to write them."""

    def from_event(path: str) -> str:
        if not path or PureWindowsPath(path).anchor:
            return path
        return posixpath.relpath(path, posixpath.dirname(name) or ".")

    return NamedInputs(
        inventory=tuple(map(from_event, inputs.inventory)),
        product_list=from_event(inputs.product_list),
        decimal=inputs.decimal,
        sheet=inputs.sheet,
        template=from_event(inputs.template),
    )


def form_values(source: Source, decimal: str, rules: Rulebook | None = None) -> dict[str, str]:
    """An event file's values as the form shows them, with this decimal mark.

    With the rules, it leaves out the keys that name inputs, and takes no key such as 'contact' for a number.
    """
    entries = read_entries(source)
    skipped, texts = [], {PRODUCTS}
    if rules:
        skipped = [*_input_keys(rules, entries), "format"]
        texts = {PRODUCTS, *EVENT_KEYS}

    def shown(text: str) -> str:
        if not (isinstance(text, StoredNumber) or (text and possible_marks(text))):
            return text
        try:
            return read_number(text, None).replace(".", decimal)
        except BadValueError:
            # The form's decimal mark must not settle what the file leaves open.
            return f'"{text}"'

    return {
        name: entry.text if name in texts else shown(entry.text)
        for name, entry in entries.items()
        if name not in skipped
    }


def form_event(rules: Rulebook, values: Mapping[str, str], decimal: str) -> Event:
    kind = rules.kinds.get(values.get("kind", ""))
    # Empty fields are passed too, so that a missing value is reported beside its field.
    known = dict.fromkeys(fields_of(rules, kind) if kind else (), "")
    given = known | {name: text for name, text in values.items() if text.strip()}
    entries = {name: Entry(text, Place(FORM, detail=name)) for name, text in given.items()}
    return bind_event(rules, entries, FORM, decimal)
