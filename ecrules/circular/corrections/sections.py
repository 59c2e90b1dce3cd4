"""Sets the changed sentences and rows of a result under the result's own headings."""

from collections.abc import Collection, Sequence
from difflib import SequenceMatcher

from ecrules.circular.corrections.published import Name, Published, Section, SeriesKey, SeriesTable
from ecrules.circular.corrections.rows import Cells, compared_columns, printed, row_changes
from ecrules.circular.facts.tables import key_count
from ecrules.circular.tree import Block, Grid, Heading, Kind, Math, Paragraph, Row, Twins
from ecrules.circular.wording.tables import MOST_UNFOLDED_ROWS, side_by_side
from ecrules.diagnostics import NOWHERE


def in_both_orders(old: Sequence[Name], new: Sequence[Name]) -> list[Name]:
    """In the order of the longer list. A name that only the other has follows its predecessor there."""
    shorter, longer = sorted((old, new), key=len)
    merged = list(longer)
    position = 0
    for name in shorter:
        if name not in merged:
            merged.insert(position, name)
        position = merged.index(name) + 1
    return merged


def _titles(table: SeriesTable) -> dict[str, str]:
    return dict(zip(table.listing.names, table.grid.header, strict=False))


def _table(result: Published, names: Sequence[str], header: Sequence[str], rows: Sequence[Cells]) -> Grid:
    body = tuple(Row(cells, NOWHERE) for cells in rows)
    numeric, keys = result.facts.tables.numeric(names), key_count(result.facts.rules, names)
    return Grid(body, tuple(header), numeric, Kind.TABLE, keys=keys)


def _set_like(original: SeriesTable, grid: Grid) -> list[Block]:
    """With the caption of the result's table, and folded if that is."""
    batch = original.listing.identity[0] if original.listing.identity else "series"
    grid = grid._replace(batch=batch, needs_caption=original.grid.needs_caption)
    if original.listing.per and len(grid.rows) > MOST_UNFOLDED_ROWS:
        grid = side_by_side(grid)
    return [original.caption, grid] if original.caption else [grid]


def _extract(result: Published, table: SeriesTable, series: Sequence[int]) -> list[Block]:
    """The table with only the rows of these series."""
    names = table.listing.names
    rows = [cells for _, cells in sorted(set(printed(result, names, series)))]
    return _set_like(table, _table(result, names, table.grid.header[: len(names)], rows))


def _spread(was: Sequence[str], now: Sequence[str], differing: Collection[int]) -> Cells:
    """A row in which the differing columns stand twice."""
    cells: list[str] = []
    for column, cell in enumerate(now):
        cells += [was[column], cell] if column in differing else [cell]
    return tuple(cells)


class SectionChanges:
    """`blocks` hold all that differs. The other attributes say what that is about."""

    def __init__(self, before: Published, after: Published) -> None:
        self._before, self._after, self._say = before, after, after.words.say
        self.corrected_series: dict[str, set[SeriesKey]] = {}  # by the column whose value is corrected
        self.moved_series: set[SeriesKey] = set()  # whose rows are added or dropped
        self.blocks: list[Block] = []
        self._open_headings: list[str] = []
        for name in in_both_orders(list(before.sections), list(after.sections)):
            self._add_section(name)

    def _add_section(self, name: Name) -> None:
        old = self._before.sections.get(name, Section([]))
        new = self._after.sections.get(name, Section([]))
        headings = new.headings or old.headings
        level = headings[-1].level + 1 if headings else 1
        blocks = [*self._sentences(name, old, new), *self._tables(name, old, new, level)]
        if blocks:
            self._add_headings(headings)
            self.blocks += blocks

    def _add_headings(self, headings: list[Heading]) -> None:
        """Those above a section may stand there already."""
        names = [each.name or each.text for each in headings]
        for depth, heading in enumerate(headings, 1):
            if names[:depth] != self._open_headings[:depth]:
                self.blocks.append(heading)
        self._open_headings = names

    def _quoted(self, phrase: str, sentence: Paragraph) -> Paragraph:
        first, *rest = sentence.parts
        if not isinstance(first, str):
            return Paragraph((self._say(phrase, text=""), first, *rest), NOWHERE)
        # Quotation marks cannot span a displayed formula.
        text = first if rest else self._say("quoted", text=first)
        return Paragraph((self._say(phrase, text=text), *rest), NOWHERE)

    def _with_the_right_factor(self, sentence: Paragraph) -> tuple[str | Math, ...]:
        """A correction opens with the factor, so a sentence that only repeats it needs no quoting."""
        wrong, right = self._before.factor_text, self._after.factor_text
        if not (wrong and right and sentence.claim and sentence.claim.is_authored):
            return sentence.parts
        return tuple(part.replace(wrong, right) if isinstance(part, str) else part for part in sentence.parts)

    def _sentences(self, name: Name, old: Section, new: Section) -> list[Block]:
        was, now = list(old.sentences), list(new.sentences)
        for identity, table in new.tables.items():
            former = old.tables.get(identity)
            if former and former.caption and table.caption:
                was.append(former.caption)
                now.append(table.caption)
        old_parts = [self._with_the_right_factor(each) for each in was]
        matcher = SequenceMatcher(None, old_parts, [each.parts for each in now], False)
        blocks: list[Block] = []
        for tag, start, stop, new_start, new_stop in matcher.get_opcodes():
            if tag != "equal":
                right = [self._after.with_doubts(name, each) for each in now[new_start:new_stop]]
                blocks += self._replaced(was[start:stop], right)
        return blocks

    def _replaced(self, wrong: list[Paragraph], right: list[Paragraph]) -> list[Block]:
        """Only runs of the same length can be told to correspond."""
        blocks: list[Block] = []
        if len(wrong) == len(right):
            for was, now in zip(wrong, right, strict=True):
                blocks += [self._quoted("sentence_before", was), self._quoted("sentence_correct", now)]
        else:
            blocks += [self._quoted("sentence_dropped", each) for each in wrong]
            blocks += [self._quoted("sentence_added", each) for each in right]
        return blocks

    def _tables(self, name: Name, old: Section, new: Section, level: int) -> list[Block]:
        before, after = self._before, self._after
        corrected, added, dropped = list[Block](), list[Block](), list[Block]()
        for identity in in_both_orders(list(old.tables), list(new.tables)):
            was, now = old.tables.get(identity), new.tables.get(identity)
            changes = row_changes(before, after, was, now)
            if was and now and changes.corrected:
                corrected += self._corrected(was, now, changes.corrected)
            if now and changes.added:
                added += _extract(after, now, changes.added)
                self.moved_series.update(after.keys[row] for row in changes.added)
            if was and changes.dropped:
                dropped += _extract(before, was, changes.dropped)
                self.moved_series.update(before.keys[row] for row in changes.dropped)
        blocks = list(corrected)
        if added:
            blocks += [Heading(self._say("rows_added"), level, NOWHERE), *added]
        if blocks:
            blocks += after.doubts_of_tables(name)
        if dropped:
            blocks += [Heading(self._say("rows_dropped"), level, NOWHERE), *dropped]
        return blocks

    def _corrected(self, old: SeriesTable, new: SeriesTable, pairs: list[tuple[int, int]]) -> list[Block]:
        """A column in which any value differs stands twice: as it was, and as it is."""
        before, after = self._before, self._after
        names = compared_columns(before, after, old, new)
        old_rows = printed(before, names, [row for row, _ in pairs])
        new_rows = printed(after, names, [row for _, row in pairs])
        differing = set[int]()
        for (_, row), (old_key, _), (new_key, _) in zip(pairs, old_rows, new_rows, strict=True):
            for column, name in enumerate(names):
                if old_key[column] != new_key[column]:
                    differing.add(column)
                    self.corrected_series.setdefault(name, set()).add(after.keys[row])

        in_order = sorted(set(zip(old_rows, new_rows, strict=True)))
        rows = [_spread(was, now, differing) for (_, was), (_, now) in in_order]
        titles = _titles(old) | _titles(new)
        header, twins = self._twin_header([titles[name] for name in names], differing)
        grid = _table(after, _spread(names, names, differing), header, rows)
        return _set_like(new, grid._replace(twins=tuple(twins), keys=min(grid.keys, *differing)))

    def _twin_header(self, titles: list[str], differing: Collection[int]) -> tuple[list[str], list[Twins]]:
        say, header, twins = self._say, list[str](), list[Twins]()
        for column, title in enumerate(titles):
            if column in differing:
                twins.append(Twins(len(header), title, say("heading_before"), say("heading_correct")))
                header += [say("column_before", label=title), say("column_correct", label=title)]
            else:
                header.append(title)
        return header, twins
