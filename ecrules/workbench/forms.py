"""The event form: its fields from a kind's terms, and its values to and from an event."""

from collections.abc import Mapping
from typing import Any

from ecrules.diagnostics import Place
from ecrules.engine.inputs import Event
from ecrules.events.blank_event import KEY_HELP, is_required
from ecrules.events.read_event import PRODUCTS, Entry, bind_event, fields_of, read_entries
from ecrules.files.source import Source
from ecrules.language import declarations as d
from ecrules.language.inference import UNITS
from ecrules.language.namespace import EVENT_KEYS
from ecrules.language.printing import rule_text
from ecrules.language.rulebook import Rulebook
from ecrules.speech.base import capitalised
from ecrules.values.numbers import BadValueError, StoredNumber, possible_marks, read_number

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
    if field.default:
        return rule_text(field.default)
    return "YYYY-MM-DD" if field.type.name == "date" else ""


def _field(field: d.Field, kind: d.EventKind) -> dict[str, Any]:
    return {
        "name": field.name,
        "label": _label(field),
        "help": KEY_HELP.get(field.name, field.help),
        "numeric": field.type.name in UNITS,
        "placeholder": _placeholder(field),
        "main": is_required(field, kind)
        or field.name == "ex_date"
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
                *(_field(f, kind) for f in fields_of(rules, kind).values() if f.name != "kind"),
                products,
            ],
        }
        for name, kind in rules.kinds.items()
    ]


def form_values(source: Source, decimal: str) -> dict[str, str]:
    """An event file's values as the form shows them, with this decimal mark."""

    def shown(text: str) -> str:
        if not (isinstance(text, StoredNumber) or (text and possible_marks(text))):
            return text
        try:
            return read_number(text, None, "").replace(".", decimal)
        except BadValueError:
            # The form's decimal mark must not settle what the file leaves open.
            return f'"{text}"'

    return {
        name: entry.text if name == PRODUCTS else shown(entry.text)
        for name, entry in read_entries(source).items()
    }


def form_event(rules: Rulebook, values: Mapping[str, str], decimal: str) -> Event:
    kind = rules.kinds.get(values.get("kind", ""))
    # Empty fields are passed too, so that a missing value is reported beside its field.
    known = dict.fromkeys(fields_of(rules, kind) if kind else (), "")
    given = known | {name: text for name, text in values.items() if text.strip()}
    entries = {name: Entry(text, Place(FORM, detail=name)) for name, text in given.items()}
    return bind_event(rules, entries, FORM, decimal)
