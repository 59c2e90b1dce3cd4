"""A message as data: a key and its arguments. It is put into words only where a person reads it.

The key is the English sentence with its placeholders, as in gettext, so code shows what it says and a
translation can be found by it. So a key is always written out, never put together. A part that varies in more
than a value is a message of its own, passed as an argument.

    say("cannot round to {places} places", places=text)

A hint is written for the command line. Where it names a flag or a command, `on_the_page` marks that part with
what the workbench shows in its place.

    on_the_page(Control.SHEET, say("leave out --sheet"))
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from enum import StrEnum, auto
from string import Formatter

from attrs import evolve, frozen


class Control(StrEnum):
    """A control of the workbench, by the key of its label in `workbench/static/texts.js`."""

    APPROVE = auto()
    CHANGED_DRAFTS = auto()
    CREATE = auto()
    DECIMAL = auto()
    FLAGGED = auto()
    ISSUE_REPLACE = auto()
    PRODUCT_LIST = auto()
    SAVE_RULES = auto()
    SHEET = auto()
    UPGRADE = auto()


class PageText(StrEnum):
    """A hint that the workbench words in its own way, by its key in `workbench/static/texts.js`."""

    ENTER_IN_THE_FORM = "hint_field"
    RATIO_IN_TWO_FIELDS = "hint_ratio"
    CSV_IN_THE_PACK = "hint_csv"
    APPROVE_OR_REPLACE_BOTH = "hint_unsent"
    DROP_THE_VALID_INVENTORY = "hint_start"


@frozen
class Message:
    key: str
    arguments: tuple[tuple[str, Argument], ...] = ()
    stand_in: Control | PageText | None = None  # what the workbench shows in its place

    def __str__(self) -> str:
        """In English. A key without arguments stands as it is, with any braces."""
        if not self.arguments:
            return self.key
        return self.key.format(**{name: _in_english(value) for name, value in self.arguments})

    def __bool__(self) -> bool:
        return bool(self.key)

    def parts(self) -> Iterator[Message | str]:
        """The English text in order: each part that has a stand-in as a message, the rest as text."""
        if self.stand_in:
            yield self
            return
        if not self.arguments:
            yield self.key
            return
        arguments = dict(self.arguments)
        for text, name, number_format, _ in Formatter().parse(self.key):
            yield text
            if name:
                yield from _parts(arguments[name], number_format or "")


# Several items stand with commas between them.
Argument = str | int | Message | tuple["Argument", ...]

NOTHING = Message("")


def _in_english(value: Argument) -> str | int:
    if isinstance(value, tuple):
        return ", ".join(str(_in_english(item)) for item in value)
    return value if isinstance(value, int) else str(value)


def _parts(value: Argument, number_format: str = "") -> Iterator[Message | str]:
    if isinstance(value, Message):
        yield from value.parts()
    elif isinstance(value, tuple):
        for position, item in enumerate(value):
            if position:
                yield ", "
            yield from _parts(item)
    else:
        yield format(value, number_format)


def _as_argument(value: object) -> Argument:
    if isinstance(value, tuple | list) and not hasattr(value, "_fields"):
        return tuple(map(_as_argument, value))
    # Anything else, such as a path or a place, is kept as the text that names it.
    return value if isinstance(value, Message) or type(value) is int else str(value)


def say(key: str, /, **arguments: object) -> Message:
    return Message(key, tuple((name, _as_argument(value)) for name, value in arguments.items()))


def say_by_count(count: int, one: str, many: str, /, **arguments: object) -> Message:
    """Both keys may use {count}."""
    return say(one if count == 1 else many, count=count, **arguments)


def verbatim(text: object) -> Message:
    """Words that are not ours: a user's own message, or that of the system."""
    return say("{text}", text=text) if str(text) else NOTHING


def on_the_page(stand_in: Control | PageText, hint: Message) -> Message:
    """The same words, for which the workbench shows a control that does the same, or a text of its own."""
    return evolve(hint, stand_in=stand_in)


def in_a_row(hints: Iterable[Message]) -> Message:
    """'do this; do that'. Each must make sense alone."""
    row = NOTHING
    for hint in hints:
        row = say("{first}; {second}", first=row, second=hint) if row else hint
    return row


def _shortened(items: Iterable[object], most: int) -> list[object]:
    found = list(items)
    if most and len(found) > most:
        return [*found[:most], say("{count} more", count=len(found) - most)]
    return found


def all_of(items: Iterable[object], most: int = 0) -> Message:
    """'a, b and c', cut off after `most` items."""
    found = _shortened(items, most)
    if len(found) > 1:
        return say("{first} and {last}", first=found[:-1], last=found[-1])
    return say("{text}", text=found) if found else NOTHING


def any_of(items: Iterable[object], most: int = 0) -> Message:
    """'a, b or c', cut off after `most` items."""
    found = _shortened(items, most)
    if len(found) > 1:
        return say("{first} or {last}", first=found[:-1], last=found[-1])
    return all_of(found)


def indefinite(name: str) -> Message:
    """'a split', 'an entitlement'."""
    return say("an {name}", name=name) if name.startswith(tuple("aeiou")) else say("a {name}", name=name)
