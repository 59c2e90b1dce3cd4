"""What both workbooks of the adjustments share: the types of cells, and the order of the columns."""

from collections.abc import Iterator, Mapping

from ecrules.job import Job
from ecrules.language.model.expressions import Name, Sort
from ecrules.tables.columns import CellType, SummaryLine

CELL_TYPES = {Sort.NUMBER: CellType.NUMBER, Sort.DATE: CellType.DATE}


def value_lines(job: Job, values: Mapping[str, str | list[str]], prefix: str = "") -> Iterator[SummaryLine]:
    for name, value in values.items():
        sort = (
            job.context.typed(Name(prefix + name)).sort if prefix + name in job.context.symbols else Sort.TEXT
        )
        text = value if isinstance(value, str) else ", ".join(value)
        yield SummaryLine(name, text, CELL_TYPES.get(sort, CellType.TEXT))


def old_beside_new(job: Job) -> list[str]:
    columns = job.adjustments
    pairs = ((old, job.rules.output_name(old)) for old in columns)
    return list(dict.fromkeys(name for pair in pairs for name in pair if name in columns))
