"""Reads a JSON reply of the reference data API, or a plain list of rows."""

import json
from typing import Any

from ecrules import limits
from ecrules.diagnostics import Code, Place, fail
from ecrules.files.source import Source
from ecrules.tables.sheet import Rows, Sheet
from ecrules.values.numbers import StoredNumber


def _records(data: Any, name: str) -> list[dict[str, Any]]:
    # A reply nests its rows as data.<query>.data.
    while isinstance(data, dict):
        if data.get("errors"):
            fail(
                Code.UNREADABLE_TABLE,
                "this reply reports errors, so rows may be missing",
                Place(name),
                "run the query again",
            )
        nested = [value for value in data.values() if isinstance(value, dict | list)]
        data = data["data"] if "data" in data else nested[0] if len(nested) == 1 else None
    if not (isinstance(data, list) and data and all(isinstance(each, dict) for each in data)):
        hint = "give the reply to one query, with its rows at data.Contracts.data, or a list of rows"
        fail(Code.UNREADABLE_TABLE, "found no rows in the JSON file", Place(name), hint)
    return data


def _cell(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if value is None:
        return ""
    text = value if isinstance(value, str) else json.dumps(value)
    # JSON can spell half a character, which no other format can hold.
    return text if text.isascii() else text.encode("utf-8", "replace").decode()


def open_json(source: Source) -> Sheet:
    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(record := dict(pairs)) < len(pairs):
            fail(
                Code.UNREADABLE_TABLE,
                "a JSON object names one key twice",
                Place(source.name),
                "export the file again",
            )
        return record

    try:
        text = source.text(limits.JSON_BYTES)
        data = json.loads(
            text,
            parse_float=StoredNumber,
            parse_int=StoredNumber,
            parse_constant=str,
            object_pairs_hook=unique,
        )
    except json.JSONDecodeError as error:
        place = Place(source.name, error.lineno, error.colno)
        fail(
            Code.UNREADABLE_TABLE,
            f"cannot read the JSON: {error.msg.lower()}",
            place,
            "export the file again",
        )
    except RecursionError:
        fail(Code.FILE_LIMIT, "the JSON is nested too deeply", Place(source.name), "export the file again")
    records = _records(data, source.name)
    header = list(dict.fromkeys(key for record in records for key in record))

    def rows() -> Rows:
        yield list(map(_cell, header))
        yield from ([_cell(record.get(key)) for key in header] for record in records)

    return Sheet(source.name, rows, first_row=0)
