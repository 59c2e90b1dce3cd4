"""Reads an event from TOML and checks it against its kind."""

import re
import tomllib
from collections.abc import Collection, Mapping
from datetime import date
from typing import Any, NamedTuple

from attrs import fields_dict

from ecrules import limits
from ecrules.diagnostics import (
    Code,
    Diagnostic,
    Place,
    fail,
    listed,
    nearest,
    quoted,
    raise_errors,
    suggest,
    with_article,
)
from ecrules.engine.inputs import Event, NamedInputs
from ecrules.files.source import Source
from ecrules.language.model.declarations import Bound, EventKind, Field, Role, Trait
from ecrules.language.model.expressions import Name
from ecrules.language.model.namespace import BUILTINS, EVENT_KEYS
from ecrules.language.model.rulebook import Rulebook
from ecrules.spelling import simplified
from ecrules.values.codes import code, trimmed
from ecrules.values.dates import read_date
from ecrules.values.fields import Style, read_value
from ecrules.values.numbers import COMMA, POINT, BadValueError, StoredNumber, possible_marks

REQUIRED_KEYS = ("kind", "company", "isin", "currency", "ex_date")
PRODUCTS = "products"
FORMAT_VERSION = "1"
INVENTORY = "inventory"
INPUT_KEYS = tuple(fields_dict(NamedInputs))
ASSIGNMENT = re.compile(
    r"""\s*(?:terms\.)?["']?([\w-]+)["']?\s*=\s*((?:"(?:[^"\\]|\\.)*"|[^#\s]|\s+(?=[^#\s]))*)"""
)
_RATIO = re.compile(r"\d[\d.,]*\s*(?::|/|for|für|zu)\s*\d[\d.,]*")


class Entry(NamedTuple):
    """A value as it was written."""

    text: str
    place: Place


def _toml_hint(value: str) -> str:
    if re.search(r"[„“”‚‘’]", value):
        return 'write straight double quotes: "like this"'
    if "\\" in value:
        return "write a path with / in place of \\"
    if _RATIO.fullmatch(value):
        return "a ratio is two named counts, each on its own line; 'ecrules new KIND' shows their names"
    if len(marks := possible_marks(value)) == 1:
        return f"write {re.sub(rf'[^0-9{marks[0]}-]', '', value).replace(',', '.')}, with a decimal point"
    if marks and value:
        return "write the number with a decimal point and without a thousands separator"
    try:
        return f"write the date as {read_date(value)}"
    except BadValueError:
        pass
    if value and not value.startswith(('"', "'", "[")):
        return f'put a text in quotes: "{value[:60]}"'
    return 'each line reads name = value, with a text in "quotes"; write each name once'


def _parse(text: str, name: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text, parse_float=lambda number: StoredNumber(number.replace("_", "")))
    except tomllib.TOMLDecodeError as error:
        lines = text.split("\n")
        found = re.search(r"line (\d+), column (\d+)", str(error))
        number, column = map(int, found.groups()) if found else (len(text.rstrip().split("\n")), 1)
        assignment = ASSIGNMENT.match(lines[number - 1])
        place = Place(name, number, column, 1, lines[number - 1])
        if "overwrite" in str(error) or "twice" in str(error):
            fail(Code.BAD_TOML, "this is given twice", place._replace(column=1), "keep one of the two lines")
        if "\xa0" in place.text[column - 1 : column]:
            fail(Code.BAD_TOML, "this is a non-breaking space", place, "replace it with a plain space")
        if assignment:
            place = place._replace(column=assignment.start(2) + 1, length=len(assignment[2]))
        fail(
            Code.BAD_TOML,
            "cannot read this line of the event file",
            place,
            _toml_hint(assignment[2] if assignment else ""),
        )
    except (ValueError, RecursionError):
        message = "a number or a nesting in the event file is past the limit"
        fail(
            Code.BAD_TOML,
            message,
            Place(name),
            f"write plain values, with at most {limits.NUMBER_DIGITS} digits",
        )


def _as_text(key: str, value: object, place: Place) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int):
        return StoredNumber(str(value) if value.bit_length() < 1000 else "9" * 300)
    if isinstance(value, date):
        return value.isoformat()[:10]
    if isinstance(value, str):
        return value
    if (
        key in (PRODUCTS, INVENTORY)
        and isinstance(value, list)
        and all(isinstance(each, str) for each in value)
    ):
        return ("," if key == PRODUCTS else "\n").join(value)
    hint = (
        "give one number, date or text; the only table is [terms], and only 'products' and "
        "'inventory' are lists"
    )
    if re.search(r"=\s*\d+:\d+", place.text):
        hint = _toml_hint("1:1")
    fail(Code.BAD_TERM, f"cannot use what '{key}' holds", place, hint)


def read_entries(source: Source) -> dict[str, Entry]:
    """The keys and the terms in one mapping. A key added at the end lands under [terms], harmlessly."""
    text = source.text(limits.EVENT_FILE_BYTES)
    data = _parse(text, source.name)
    places = {}
    for number, line in enumerate(text.split("\n"), 1):
        if len(line) <= limits.LINE_CHARACTERS and (match := ASSIGNMENT.match(line)):
            places[match[1]] = Place(
                source.name, number, match.start(1) + 1, match.end(2) - match.start(1), line
            )
    terms = data.pop("terms") if isinstance(data.get("terms"), dict) else {}
    entries: dict[str, Entry] = {}
    for key, value in (*data.items(), *terms.items()):
        place = places.get(key, Place(source.name))
        if key in entries:
            fail(Code.BAD_TOML, f"'{key}' is given twice", place, "keep one of the two lines")
        entries[key] = Entry(_as_text(key, value, place), place)
    return entries


def fields_of(rules: Rulebook, kind: EventKind) -> dict[str, Field]:
    """All that an event of this kind may give, but for its products."""
    fields = {key: field for key in EVENT_KEYS if isinstance(field := BUILTINS[key].declaration, Field)}
    fields |= rules.terms_of(kind)
    if rules.factor and kind.factor:
        fields[rules.factor.column] = Field(
            name=rules.factor.column,
            words=rules.factor.words,
            role=Role.TERM,
            type=Name("number"),
            traits=frozenset({Trait.OPTIONAL}),
            bounds=((Bound.ABOVE, "0"),),
            help="As published. It stands in for missing terms, and is checked against complete ones.",
        )
    return fields


def kind_hint(rules: Rulebook, name: str) -> str:
    """By meaning first: the nearest spelling of 'stock_dividend' is a kind that means something else."""
    meanings = {
        simplified(alias): kind for kind in rules.kinds.values() for alias in (kind.name, *kind.aliases)
    }
    if match := nearest(simplified(name), meanings, 0.8):
        return f"did you mean '{meanings[match].name}'? {meanings[match].help}".strip()
    return f"choose from {listed(rules.kinds, 'or')}"


def _kind(rules: Rulebook, entries: Mapping[str, Entry], file: str) -> EventKind:
    if "kind" not in entries:
        hint = f'add kind = "..." with {listed(rules.kinds, "or")}'
        fail(Code.MISSING_KEY, "the event does not say its 'kind'", Place(file), hint)
    text, place = entries["kind"]
    if (name := trimmed(text)) not in rules.kinds:
        fail(
            Code.UNKNOWN_KIND_OR_MARKET,
            f"unknown kind of event {quoted(name)}",
            place,
            kind_hint(rules, name),
        )
    return rules.kinds[name]


def _two_counts(rules: Rulebook, kind: EventKind) -> str:
    counts = [term for term in rules.terms_of(kind).values() if term.type.name == "shares"][:2]
    described = (
        f"'{term.name}'" + (f" ({term.help.rstrip('.').lower()})" if term.help else "") for term in counts
    )
    return f"a ratio can be read both ways, so give two counts: {listed(described)}"


def _inputs(entries: Mapping[str, Entry], terms: Collection[str]) -> NamedInputs:
    """A term of the rules goes before a key of the same name."""
    texts = {key: str(entries[key].text) for key in INPUT_KEYS if key in entries and key not in terms}
    if texts.get("decimal", "") not in ("", POINT, COMMA):
        fail(
            Code.BAD_TERM,
            f"{quoted(texts['decimal'])} is no decimal mark",
            entries["decimal"].place,
            'write "," or "."',
        )
    for key in (key for key, text in texts.items() if "\0" in text):
        fail(Code.BAD_TERM, f"'{key}' holds a control character", entries[key].place, "type it again")
    paths = tuple(filter(None, texts.pop(INVENTORY, "").split("\n")))
    return NamedInputs(paths, **texts)


def bind_event(rules: Rulebook, entries: Mapping[str, Entry], file: str, decimal: str | None = None) -> Event:
    kind = _kind(rules, entries, file)
    fields = fields_of(rules, kind)
    faults: list[Diagnostic] = []
    values: dict[str, str] = {}
    excused = set()
    for key, (text, place) in entries.items():
        is_ratio = _RATIO.fullmatch(trimmed(text))
        if key == "format" and str(text) != FORMAT_VERSION:
            faults.append(
                Diagnostic(
                    Code.LATER_EVENT_FORMAT, "this event file is of a later format", place, "update ecrules"
                )
            )
        elif key in fields:
            try:
                if value := read_value(rules, fields[key], text, Style(decimal)):
                    values[key] = value.upper() if key == "home_market" else value
            except BadValueError as error:
                excused.add(key)
                hint = _two_counts(rules, kind) if is_ratio else error.hint
                faults.append(
                    Diagnostic(
                        Code.BAD_TERM,
                        f"{key} = {quoted(text)} {error.problem}",
                        place,
                        hint,
                    )
                )
        elif key not in (PRODUCTS, "format", *INPUT_KEYS):
            excused.add(nearest(key, fields) or "")
            hint = _two_counts(rules, kind) if is_ratio else suggest(key, [*fields, PRODUCTS, *INPUT_KEYS])
            faults.append(
                Diagnostic(Code.UNKNOWN_KEY, f"{with_article(kind.name)} has no {quoted(key)}", place, hint)
            )
    needed = [key for key in REQUIRED_KEYS if not (key == "ex_date" and kind.day_may_be_open)]
    if not (rules.factor and rules.factor.column in {*values, *excused}):
        needed += [name for name, term in rules.terms_of(kind).items() if term.required]
    for name in needed:
        if name not in values and name not in excused:
            hint = f"add {name} = ..." + (f" ({fields[name].help.rstrip('.')})" if fields[name].help else "")
            place = entries[name].place if name in entries else Place(file)
            faults.append(Diagnostic(Code.MISSING_KEY, f"'{name}' is missing", place, hint))
    raise_errors(faults)
    products = re.split(r"[,;]", entries[PRODUCTS].text) if PRODUCTS in entries else []
    places = {key: entry.place for key, entry in entries.items()}
    return Event(
        file, kind, values, places, tuple(filter(None, map(code, products))), _inputs(entries, fields)
    )


def overrides(settings: Mapping[str, str]) -> dict[str, Entry]:
    """Values given on the command line. As in an event file, a plain 1.185 has a decimal point."""
    return {
        key: Entry(
            StoredNumber(text) if re.fullmatch(r"-?[0-9]+\.[0-9]+", text) else text, Place(f"--set {key}")
        )
        for key, text in settings.items()
    }


def read_event(rules: Rulebook, source: Source, settings: Mapping[str, str]) -> Event:
    return bind_event(rules, read_entries(source) | overrides(settings), source.name)
