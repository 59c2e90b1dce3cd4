"""The tables of a result notice."""

from collections.abc import Sequence
from decimal import Decimal

from ecrules.circular.languages.base import capitalised
from ecrules.circular.tree import Block, Grid, Paragraph, Row
from ecrules.circular.vocabulary import Vocabulary
from ecrules.engine.evaluation import Evaluation
from ecrules.engine.table import Memo
from ecrules.language import declarations as d
from ecrules.language.expressions import Name


def _marks(words: Vocabulary, item: d.Item, rows: Sequence[int], evaluation: Evaluation) -> list[Block]:
    """A line for each column that an unconfirmed clause filled."""
    blocks: list[Block] = []
    routes = {evaluation.routes[row] for row in rows}
    for column in item.names:
        used = [
            (route, step)
            for route, step in evaluation.used()
            if route in routes and step.output == column.name
        ]
        clauses = list(dict.fromkeys(clause for _, step in used for clause in step.lineage))
        if mark := words.mark(clauses, {route.type for route, _ in used}):
            label = capitalised(words.noun(column.name).label)
            blocks.append(
                Paragraph((words.language.say("column", label=label, mark=mark),), clauses[-1].place)
            )
    return blocks


def table_blocks(
    words: Vocabulary, item: d.Item, rows: Sequence[int], evaluation: Evaluation | None
) -> list[Block]:
    """One row for each distinct combination of values, sorted."""
    names = [each.name for each in item.names]
    numeric = tuple(words.context.typed(each).sort == "number" for each in item.names)

    def order(cells: tuple[str, ...]) -> tuple[Decimal | str, ...]:
        pairs = zip(cells, numeric, strict=True)
        return tuple(
            Decimal(cell if cell and "/" not in cell else "Infinity") if n else cell for cell, n in pairs
        )

    def formatter(name: Name) -> Memo[str, str]:
        return Memo(lambda text: words.formatted(name, text, in_table=True) or "–")

    found = dict.fromkeys(zip(*(words.table.texts(each, rows) for each in item.names), strict=True))
    distinct = {order(cells): cells for cells in found}
    formatters = [formatter(each) for each in item.names]
    grid = Grid(
        tuple(
            Row(
                tuple(format[cell] for format, cell in zip(formatters, distinct[key], strict=True)),
                item.place,
            )
            for key in sorted(distinct)
        ),
        tuple(capitalised(words.noun(name, beside=names).label) for name in names),
        numeric,
        "table",
    )
    return [grid, *(_marks(words, item, rows, evaluation) if evaluation else [])]
