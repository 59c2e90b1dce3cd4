"""Reads JSON replies of the reference data API, or a plain list of rows."""

import json
from collections.abc import Iterator
from typing import Any, NoReturn

from ecrules import limits
from ecrules.diagnostics import Code, Place, fail
from ecrules.diagnostics.messages import Message, say
from ecrules.files.source import Source
from ecrules.tables.sheet import FileTables, InputSheet, Rows
from ecrules.values.numbers import StoredNumber

_WANTED = say("give a reply with its rows at data.Contracts.data, or a list of rows")
_RUN_AGAIN = say("run the query again")


def _refuse(name: str, message: Message, hint: Message = _RUN_AGAIN) -> NoReturn:
    fail(Code.UNREADABLE_TABLE, message, Place(name), hint)


def _is_reply(value: Any) -> bool:
    return isinstance(value, dict) and isinstance(value.get("data"), dict | list)


def _reports_errors(value: Any) -> bool:
    return isinstance(value, dict) and "errors" in value


def _answers_in_list(items: list[Any], name: str, query: str) -> Iterator[tuple[str, dict[str, Any]]]:
    """A list holds either several replies or the rows themselves."""
    if items and all(_is_reply(item) or _reports_errors(item) for item in items):
        for reply in items:
            yield from _answers(reply, name, query)
    elif all(isinstance(item, dict) for item in items):
        yield query, {"data": items}
    else:
        _refuse(name, say("found no rows in the JSON file"), _WANTED)


def _answers(data: Any, name: str, query: str = "") -> Iterator[tuple[str, dict[str, Any]]]:
    """Each query's name, with the object that holds its rows as 'data'. A reply nests data.<query>.data."""
    if isinstance(data, list):
        yield from _answers_in_list(data, name, query)
    elif not isinstance(data, dict):
        asked = query or say("its query")
        _refuse(name, say("the reply has no answer to {query}, so rows may be missing", query=asked))
    elif data.get("errors"):
        _refuse(name, say("this reply reports errors, so rows may be missing"))
    elif isinstance(data.get("data"), list) and not any(map(_is_reply, data["data"][:1])):
        # The object around the rows has their date and page.
        yield from ((query, data) for _ in _answers_in_list(data["data"], name, query))
    elif "data" in data:
        yield from _answers(data["data"], name, query)
    else:
        for key, value in data.items():
            if value is None or isinstance(value, dict | list):
                yield from _answers(value, name, key)


def _cell(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if value is None:
        return ""
    text = value if isinstance(value, str) else json.dumps(value)
    # JSON can spell half a character, which no other format can hold.
    return text if text.isascii() else text.encode("utf-8", "replace").decode()


def _flag(page: Any, field: str) -> bool | None:
    flag = page.get(field) if isinstance(page, dict) else None
    return None if flag is None else _cell(flag).lower() not in ("no", "false", "0")


def _sheet(name: str, query: str, answer: dict[str, Any]) -> InputSheet:
    records, page = answer["data"], answer.get("pageInfo")
    header = list(dict.fromkeys(key for record in records for key in record))

    def rows() -> Rows:
        if records:
            yield list(map(_cell, header))
            yield from ([_cell(record.get(key)) for key in header] for record in records)

    return InputSheet(
        name,
        rows,
        first_row=0,
        query=query,
        day=_cell(answer.get("date")),
        has_next_page=_flag(page, "hasNextPage"),
        has_previous_page=bool(_flag(page, "hasPreviousPage")),
    )


def open_json(source: Source) -> FileTables:
    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(record := dict(pairs)) < len(pairs):
            fail(
                Code.UNREADABLE_TABLE,
                say("a JSON object names one key twice"),
                Place(source.name),
                say("export the file again"),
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
        answers = list(_answers(data, source.name))
    except json.JSONDecodeError as error:
        place = Place(source.name, error.lineno, error.colno)
        fail(
            Code.UNREADABLE_TABLE,
            say("cannot read the JSON: {reason}", reason=error.msg.lower()),
            place,
            say("export the file again"),
        )
    except RecursionError:
        fail(
            Code.FILE_LIMIT,
            say("the JSON is nested too deeply"),
            Place(source.name),
            say("export the file again"),
        )
    found = [(query, answer) for query, answer in answers if query or answer["data"]]
    if not found:
        _refuse(source.name, say("found no rows in the JSON file"), _WANTED)
    if len(found) == 1:
        return FileTables([_sheet(source.name, *found[0])])
    names = [query or "rows" for query, _ in found]
    return FileTables(
        [
            _sheet(f"{source.name}, {name}" + (f" ({n})" if names.count(name) > 1 else ""), *answer)
            for n, (name, answer) in enumerate(zip(names, found, strict=True), 1)
        ]
    )
