"""The tables of a document, and those that a result notice needs although its layout lacks them."""

from collections.abc import Sequence
from decimal import Decimal

from ecrules.circular.marks import Marks
from ecrules.circular.tree import Block, Grid, Heading, Kind, Paragraph, Row
from ecrules.circular.vocabulary import Vocabulary
from ecrules.diagnostics import Place
from ecrules.engine.routing import Step
from ecrules.engine.table import Memo
from ecrules.language.expressions import Name, Sort
from ecrules.language.rulebook import PRODUCT
from ecrules.speech.base import capitalised


def _grid(words: Vocabulary, names: Sequence[str], rows: Sequence[int], origin: Place) -> Grid:
    """One row for each distinct combination of values, sorted."""
    numeric = tuple(words.context.typed(Name(name)).sort is Sort.NUMBER for name in names)

    def order(cells: tuple[str, ...]) -> tuple[Decimal | str, ...]:
        return tuple(
            Decimal(cell if cell and "/" not in cell else "Infinity") if is_number else cell
            for cell, is_number in zip(cells, numeric, strict=True)
        )

    def formatter(name: str) -> Memo[str, str]:
        return Memo(lambda text: words.formatted(Name(name), text, in_table=True) or "–")

    found = dict.fromkeys(zip(*(words.table.texts(Name(name), rows) for name in names), strict=True))
    distinct = {order(cells): cells for cells in found}
    formatters = [formatter(name) for name in names]
    body = tuple(
        Row(tuple(format[cell] for format, cell in zip(formatters, distinct[key], strict=True)), origin)
        for key in sorted(distinct)
    )
    header = tuple(capitalised(words.noun(name, beside=names).label) for name in names)
    return Grid(body, header, numeric, Kind.TABLE)


def series_table(words: Vocabulary, rows: Sequence[int], figures: Sequence[str], origin: Place) -> Grid:
    """Series by the columns that identify them, as far as those say anything, and then the figures."""
    identifying = dict.fromkeys((PRODUCT, *words.rules.identifying_columns))
    telling = [name for name in identifying if set(words.table.texts(Name(name), rows)) - {"", "no"}]
    return _grid(words, [*(name for name in telling if name not in figures), *figures], rows, origin)


class Tables:
    """Remembers which figures of which series it has shown."""

    def __init__(self, words: Vocabulary, marks: Marks) -> None:
        self._words, self._marks, self._routes = words, marks, words.outcome.routes
        self._shown: dict[str, set[int]] = {}

    def _doubts(self, names: Sequence[str], rows: Sequence[int]) -> list[Block]:
        """A line for each column that an unconfirmed clause filled."""
        words, blocks = self._words, list[Block]()
        for name in names:
            cells = words.table.columns.get(name)
            routes = dict.fromkeys(self._routes[row] for row in rows if cells and cells[row])
            used = [(route, step) for route in routes for step in route.steps if step.output == name]
            clauses = list(dict.fromkeys(clause for _, step in used for clause in step.lineage))
            if mark := self._marks.unconfirmed(clauses, {route.type for route, _ in used}):
                text = words.say("unconfirmed_column", label=capitalised(words.noun(name).label), mark=mark)
                blocks.append(Paragraph((text,), clauses[-1].place))
        return blocks

    def table(self, names: Sequence[str], rows: Sequence[int], origin: Place) -> list[Block]:
        for name in names:
            self._shown.setdefault(name, set()).update(rows)
            self._words.note_printed(Name(name))
        return [_grid(self._words, names, rows, origin), *self._doubts(names, rows)]

    def _unshown(self, contract_type: str) -> dict[str, tuple[Step, list[int]]]:
        words = self._words
        found: dict[str, tuple[Step, list[int]]] = {}
        rows = [row for row, route in enumerate(self._routes) if route.type == contract_type]
        # Release 1 left the further figures to the adjustments, and its notices stay as they were.
        columns_only = words.is_release_1 and any(
            not shown.isdisjoint(rows) for shown in self._shown.values()
        )
        for row in rows:
            for step in self._routes[row].steps:
                is_due = not step.keeps and (step.target in words.rules.columns or not columns_only)
                if (
                    is_due
                    and words.table.columns[step.output][row]
                    and row not in self._shown.get(step.output, ())
                ):
                    found.setdefault(step.output, (step, []))[1].append(row)
        return found

    def leftovers(self) -> list[Block]:
        """For each contract type, the figures that no table has shown."""
        words, blocks = self._words, list[Block]()
        for contract_type in words.table.types:
            if unshown := self._unshown(contract_type):
                place = words.rules.types[contract_type].place
                names = [
                    name for step, _ in unshown.values() for name in dict.fromkeys((step.target, step.output))
                ]
                rows = sorted({row for _, its_rows in unshown.values() for row in its_rows})
                blocks.append(Heading(capitalised(words.type_nouns([contract_type])[0].bare), 1, place))
                blocks += [series_table(words, rows, names, place), *self._doubts(names, rows)]
        return blocks
