"""Holds an event against what an inventory tells of its own past: applied events, and an export's dates."""

from collections.abc import Iterator, Sequence
from datetime import date

from ecrules.diagnostics import Code, Diagnostic, Place, quoted
from ecrules.diagnostics.messages import say
from ecrules.engine.event.context import Context
from ecrules.engine.inputs import Inventory
from ecrules.inventory import eurex_export as export
from ecrules.inventory.named_rows import APPLIED_EVENTS
from ecrules.inventory.read_series import InventoryFiles
from ecrules.language.model.declarations import Uncovered
from ecrules.language.model.uncovered import refusal, uncovered_as_several
from ecrules.values.dates import read_date
from ecrules.values.numbers import BadValueError

_DAYS_OF_A_POSTPONEMENT = 120
_EXPORT_EARLIER = say("use an export from the evening of the last cum day")


def _day(text: str, day_first: bool | None = None) -> str:
    try:
        return read_date(text.strip(), day_first, months=True)
    except BadValueError:
        return ""


def _entries(inventory: Inventory) -> list[str]:
    cells = set(inventory.columns.get(APPLIED_EVENTS, ()))
    return sorted({entry.strip() for cell in cells for entry in cell.split(";")} - {"", "-"})


def _stamp(entry: str) -> tuple[str, str, str] | None:
    """Also reads an entry that was typed, with another notation of the day or in another case."""
    parts = entry.split()
    day = _day(parts[0]) if len(parts) == 3 else ""
    return (day, parts[1], parts[2].upper()) if day else None


def _stamps(inventory: Inventory) -> list[tuple[str, str, str]]:
    """The ex-day, the kind and the ISIN of each event that a series on the share went through."""
    return sorted(set(filter(None, map(_stamp, _entries(inventory)))))


def _unreadable_entries(context: Context, inventory: Inventory) -> Iterator[Diagnostic]:
    if entry := next((each for each in _entries(inventory) if not _stamp(each)), None):
        row = next(n for n, cell in enumerate(inventory.columns[APPLIED_EVENTS]) if entry in cell)
        message = say("cannot tell which event {entry} means, so it may be this one", entry=quoted(entry))
        hint = say(
            "write its ex-day, kind and ISIN, as in '2027-04-27 split {isin}'",
            isin=context.event.isin,
        )
        yield Diagnostic(Code.RELATED_EVENT_APPLIED, message, inventory.place(row, APPLIED_EVENTS), hint)


def _stale_names(files: InventoryFiles) -> Iterator[Diagnostic]:
    """Columns that contradict the contract's name were adjusted elsewhere, or sorted apart from it."""
    inventory = files.inventory
    given = {name for each in files.tables for name in each.rows.titles}
    compared = [name for name in export.COMPARED_COLUMNS if name in given]
    contract = export.heading_of(inventory.columns, [export.CONTRACT])
    # Release 1 kept the old names in the next inventory, and there the stamps say more.
    if not contract or not compared or _stamps(inventory):
        return
    for row, name in enumerate(inventory.columns[contract]):
        values = {column: inventory.columns[column][row] for column in compared}
        if column := export.contradiction(name, values):
            message = say(
                "{value} contradicts the contract's name {name}",
                value=quoted(values[column]),
                name=quoted(name),
            )
            hint = say("the column counts; check that the series is not adjusted already, or export again")
            yield Diagnostic(Code.RELATED_EVENT_APPLIED, message, inventory.place(row, column), hint)
            return


def _replaces_the_underlying(context: Context, kind: str) -> bool:
    rules = context.rules
    return kind in rules.kinds and any(
        action.status and not action.ends_series and rules.applies_in(action, rules.kinds[kind])
        for action in rules.actions.values()
    )


def _two_factors(context: Context, kind: str) -> Uncovered | None:
    """Their order would decide the figures."""
    other = context.rules.kinds.get(kind)
    return uncovered_as_several(context.rules, "kind") if context.factor and other and other.factor else None


def _is_near_the_ex_day(context: Context, day: str) -> bool:
    if len(day) != len(context.event.ex_date):
        return False
    return abs((context.ex_date - date.fromisoformat(day)).days) <= _DAYS_OF_A_POSTPONEMENT


def _applied_events(context: Context, inventory: Inventory) -> Iterator[Diagnostic]:
    event, ex_day = context.event, context.event.ex_date
    for day, kind, isin in _stamps(inventory):
        code, stamp = Code.RELATED_EVENT_APPLIED, f"{day} {kind} {isin}"
        is_same_share = isin == event.isin
        if kind.lower() == event.kind.name.lower() and is_same_share and ex_day and day == ex_day:
            code, what = Code.ALREADY_ADJUSTED, say("the event")
            hint = say("use the inventory from before it")
        elif kind == event.kind.name and is_same_share and _is_near_the_ex_day(context, day):
            if day < ex_day:
                what = say("an event of this kind shortly before this ex-day")
            else:
                what = say("an event of this kind shortly after this ex-day")
            hint = say("if that is this event and its ex-day has moved, use the inventory from before it")
        elif ex_day and day == ex_day:
            if uncovered := _two_factors(context, kind):
                yield refusal(
                    uncovered, say("a second event on the day of {stamp}", stamp=stamp), Place(inventory.file)
                )
                continue
            what = say("another event on this ex-day")
            hint = say(
                "the figures depend on the order of the two, and no practice of Eurex is known; check them"
            )
        elif ex_day and day > ex_day:
            code, what = Code.LATER_EVENT_APPLIED, say("a later event")
            hint = say("apply events in the order of their ex-days")
        elif is_same_share and _replaces_the_underlying(context, kind):
            what = say("an event that replaced the underlying")
            hint = say("check that these series are still on this share alone")
        else:
            continue
        message = say("this inventory already went through {event} ({stamp})", event=what, stamp=stamp)
        yield Diagnostic(code, message, Place(inventory.file), hint)


def _dated(files: InventoryFiles, fields: Sequence[str]) -> dict[str, tuple[Place, int]]:
    """Each day in a field of the export, with its first cell and the number of its series."""
    inventory, found = files.inventory, dict[str, tuple[Place, int]]()
    if name := export.heading_of(inventory.columns, fields):
        cells = inventory.columns[name]
        for text in dict.fromkeys(filter(None, cells)):
            row = cells.index(text)
            if day := _day(text, files.tables[inventory.part_of(row)].style.day_first):
                found.setdefault(day, (inventory.place(row, name), cells.count(text)))
    return found


def _adjusted_since_the_close(context: Context, files: InventoryFiles) -> Diagnostic | None:
    ex_day, close = context.event.ex_date, context.last_cum_date
    own = {day for day, _, _ in _stamps(files.inventory)}  # we wrote those dates, and the stamps say more
    dated = _dated(files, export.LAST_ADJUSTMENT)
    last = max(dated.keys() - own, default=None)
    if last is None or last < close:
        return None
    if last >= ex_day:
        code = Code.ALREADY_ADJUSTED
        message = say(
            "this series was last adjusted on {day}, so the export was taken after the event", day=last
        )
    else:
        code = Code.DATA_OF_ANOTHER_DAY
        message = say(
            "this series was last adjusted on {day}, so the export was taken after the event, it seems",
            day=last,
        )
    return Diagnostic(code, message, dated[last][0], _EXPORT_EARLIER)


def _priced_since_the_ex_day(context: Context, files: InventoryFiles) -> Diagnostic | None:
    dated = _dated(files, export.PRICE_DATE)
    last = max(dated, default=None)
    if last is None or last < context.event.ex_date:
        return None
    message = say("this price is of {day}, so the export was taken after the event", day=last)
    return Diagnostic(Code.ALREADY_ADJUSTED, message, dated[last][0], _EXPORT_EARLIER)


def _taken_after(context: Context, files: InventoryFiles) -> Iterator[Diagnostic]:
    """The dates of the series tell more than the day of a reply, so they go first."""
    if finding := _adjusted_since_the_close(context, files) or _priced_since_the_ex_day(context, files):
        yield finding
        return
    for table in files.tables:
        sheet = table.rows.sheet
        if table.has_series and _day(sheet.day) >= context.event.ex_date:
            message = say("this reply is of {day}, so its series may be adjusted already", day=sheet.day)
            yield Diagnostic(Code.DATA_OF_ANOTHER_DAY, message, Place(sheet.name), _EXPORT_EARLIER)


def check_history(context: Context, files: InventoryFiles) -> list[Diagnostic]:
    """Errors and warnings that bear on a draft too."""
    found = [
        *_applied_events(context, files.inventory),
        *_unreadable_entries(context, files.inventory),
        *_stale_names(files),
    ]
    return [*found, *_taken_after(context, files)] if "ex_date" in context.event.values else found


def stale_data(context: Context, files: InventoryFiles) -> list[Diagnostic]:
    """Warns where prices and open interest are older than the close on which the figures rest."""
    close = context.last_cum_date
    hint = say("export again after the close of the last cum day")
    if old := {day: each for day, each in _dated(files, export.PRICE_DATE).items() if day < close}:
        message = say(
            "this price is of {day}, not of the last cum day {close} ({count} series with an older price)",
            day=max(old),
            close=close,
            count=sum(count for _, count in old.values()),
        )
        return [Diagnostic(Code.DATA_OF_ANOTHER_DAY, message, old[max(old)][0], hint)]
    sheets = [
        each.rows.sheet for each in files.tables if each.has_series and "" < _day(each.rows.sheet.day) < close
    ]
    return [
        Diagnostic(
            Code.DATA_OF_ANOTHER_DAY,
            say("this reply is of {day}, before the last cum day {close}", day=each.day, close=close),
            Place(each.name),
            hint,
        )
        for each in sheets[:1]
    ]
