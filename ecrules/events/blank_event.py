"""Writes a commented event file to fill in."""

from ecrules.events.read_event import PRODUCTS, REQUIRED_KEYS, fields_of, kind_named
from ecrules.language.model.declarations import EventKind, Field, Trait
from ecrules.language.model.expressions import Expression, Literal, Name, Op, Operation
from ecrules.language.model.namespace import EVENT_KEYS
from ecrules.language.model.rule_text import rule_text
from ecrules.language.model.rulebook import Rulebook

KEY_HELP = {
    "company": "The company's name, as the circular prints it.",
    "isin": "The share's ISIN before the event. It selects the inventory's rows.",
    "currency": "The contracts' currency, such as EUR; GBX for pence.",
    "ex_date": "The ex-day. It selects the rules in force.",
    "issue_date": "The day on which the circular is issued.",
    "last_cum_date": "Only where the calendar would give another day.",
    "home_market": "The share's home market, such as XSWX, for its holidays.",
    "website": "The company's website.",
    "contact": "Whom readers may ask.",
    PRODUCTS: "The product codes, for an inventory without ISINs.",
}


def _conjuncts(condition: Expression) -> list[Expression]:
    if isinstance(condition, Operation) and condition.operator is Op.AND:
        return [part for each in condition.operands for part in _conjuncts(each)]
    return [condition]


def is_required(field: Field, kind: EventKind) -> bool:
    if field.name == "ex_date" and kind.day_may_be_open:
        return False
    demanded = (part for each in kind.requirements if each.refuses for part in _conjuncts(each.condition))
    if Operation(Op.GIVEN, (Name(field.name),)) in demanded:
        return True
    return field.name in REQUIRED_KEYS if field.name in EVENT_KEYS else field.required


def _entry(field: Field, kind: EventKind) -> list[str]:
    notes = [KEY_HELP.get(field.name, field.help)]
    if field.type.name == "date":
        notes.append("Write year-month-day.")
    if isinstance(field.default, Literal | Name):
        notes.append(f"Default: {rule_text(field.default)}.")
    if Trait.KNOWN_AFTER_CLOSE in field.traits:
        notes.append("Add it after the close; a draft does not need it.")
    if field.example:
        notes.append(f"Example: {field.example}")
    comment = " ".join(filter(None, notes))
    return [
        *([f"# {comment}"] if comment else []),
        f'{"" if is_required(field, kind) else "# "}{field.name} = ""',
        "",
    ]


def event_template(rules: Rulebook, name: str) -> str:
    kind = kind_named(rules, name)
    fields = fields_of(rules, kind)
    lines = [f"# {kind.help}"] if kind.help else []
    lines += [
        '# Fill in each "". Numbers and dates need no quotes. Remove the # before an optional line.',
        "",
    ]
    lines += [f'kind = "{name}"', ""]
    lines += [line for key in EVENT_KEYS if key != "kind" for line in _entry(fields[key], kind)]
    lines += ["# The inventory's file, or a list of files, from this file's folder.", '# inventory = ""', ""]
    lines += [f"# {KEY_HELP[PRODUCTS]}", f"# {PRODUCTS} = []", "", "[terms]"]
    lines += [line for key, field in fields.items() if key not in EVENT_KEYS for line in _entry(field, kind)]
    return "\n".join(lines)
