"""The tables of series, and those that a result notice needs although its layout lacks them."""

from collections.abc import Sequence

from attrs import evolve

from ecrules.circular.facts.tables import key_count
from ecrules.circular.plan.marks import doubt_marks, outdated_marks
from ecrules.circular.plan.planning import Planning
from ecrules.circular.plan.texts import authored
from ecrules.circular.plan.units import unit_slots
from ecrules.circular.statements import sayings as s
from ecrules.circular.statements.blocks import Planned, PlannedHeading, SeriesGrid, passage
from ecrules.circular.statements.values import Quantity
from ecrules.circular.tree import NO_VALUE, Listing
from ecrules.diagnostics import Place
from ecrules.engine.series.routing import Step
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import Name, Sort, names_in
from ecrules.language.model.rulebook import Rulebook


def _heading(planning: Planning, name: str, beside: Sequence[str], is_unexplained: bool) -> s.Saying:
    """A figure names its currency where no sentence does, or where it is not that of the prices."""
    label, figure = s.label(planning.names.thing(name, beside)), planning.rules.figures.get(name)
    currency = planning.names.measure(Name(name)).currency
    if not (figure and currency and planning.dialect.tables_new_values):
        return label
    if is_unexplained or currency.name != planning.context.event.currency:
        return s.phrase("in_currency", label=label, currency=s.Label(currency))
    return label


def _with_new_values(planning: Planning, names: Sequence[str], rows: Sequence[int]) -> list[str]:
    """A result that listed only the old value of an adjusted column would give a wrong one."""
    rules = planning.rules
    if not (planning.purpose.is_result and planning.dialect.tables_new_values):
        return list(names)
    routes = {planning.facts.outcome.routes[row] for row in rows}
    moved = {step.target: step.output for route in routes for step in route.steps if not step.keeps}
    completed = []
    for name in names:
        completed.append(name)
        if name in moved and name not in rules.identifying_columns and moved[name] not in names:
            completed.append(moved[name])
    return completed


def _grid(
    planning: Planning, names: Sequence[str], rows: Sequence[int], origin: Place, is_unexplained: bool = False
) -> SeriesGrid:
    facts, beside = planning.facts, list(names)
    if planning.purpose.is_result and planning.dialect.tidies_tables:
        # Readers of a result would take an adjusted column for its new value.
        routes = {facts.outcome.routes[row] for row in rows}
        beside += [step.output for route in routes for step in route.steps if not step.keeps]
    return SeriesGrid(
        header=tuple(_heading(planning, name, beside, is_unexplained) for name in names),
        measures=tuple(facts.names.measure(Name(name)) for name in names),
        rows=facts.tables.rows(names, rows),
        origin=origin,
        keys=key_count(planning.rules, names),
        things=tuple(facts.names.thing(name, beside) for name in names)
        if planning.dialect.sets_tables_for_readers
        else (),
    )


def series_table(
    planning: Planning, rows: Sequence[int], figures: Sequence[str], origin: Place
) -> SeriesGrid:
    """Series by the columns that name them, and then the figures."""
    naming = [name for name in planning.facts.tables.telling_columns(rows) if name not in figures]
    names = [*naming, *figures]
    return evolve(_grid(planning, names, rows, origin, is_unexplained=True), listing=Listing(names, rows))


def _position(rules: Rulebook, item: d.Item) -> str:
    """Of a table among those of its section. Unlike its line, that outlasts most edits of the rules."""
    for section in (*rules.sections.values(), *rules.documents.values()):
        tables = [each.place for each in section.items if each.name is d.Part.TABLE]
        if item.place in tables:
            return f"{section.name} {tables.index(item.place)}"
    return ""


def _derived_caption(planning: Planning, per: Sequence[str], rows: Sequence[int], origin: Place) -> s.Saying:
    """Such as 'Product MUS, Version 0:'."""
    grid, pairs = _grid(planning, per, rows, origin), []
    for title, measure, text in zip(grid.header, grid.measures, grid.rows[0], strict=True):
        pairs.append(s.Run((title, Quantity(text, measure, in_table=True) if text else NO_VALUE), " "))
    return s.Run((s.Run(tuple(pairs), ", "), ":"))


def _split_tables(planning: Planning, item: d.Item, rows: Sequence[int]) -> list[Planned]:
    """One for each combination of the columns after 'per', which its caption names."""
    per = [each.name for each in item.per]
    names = _with_new_values(planning, [each.name for each in item.names], rows)
    groups: dict[tuple[str, ...], list[int]] = {}
    for row, key in zip(rows, planning.facts.tables.cells(per, rows), strict=True):
        groups.setdefault(key, []).append(row)
    blocks: list[Planned] = []
    for key in sorted(groups, key=lambda key: [(len(text), text) for text in key]):
        own = groups[key]
        caption = (
            authored(planning, item, own, unit_slots(planning, item, own))
            if item.words
            else _derived_caption(planning, per, own, item.place)
        )
        # A corrected result in the caption leaves it the same table.
        inputs = [text for name, text in zip(per, key, strict=True) if name in planning.rules.columns]
        listing = Listing(names, own, (_position(planning.rules, item), *inputs), per)
        blocks += passage([caption], item.place)
        blocks.append(evolve(_grid(planning, names, own, item.place), listing=listing, is_folded=True))
    return blocks


def _doubt_line(planning: Planning, column: str, marks: s.Marks, place: Place) -> list[Planned]:
    if not marks:
        return []
    label, (mark,) = s.label(planning.names.thing(column)), marks
    if not planning.dialect.marks_every_doubt:
        return passage([s.phrase("unconfirmed_column", label=label, mark=mark)], place)
    # All of it is a mark, so that no fragment is left when the mark is taken out.
    return passage([planning.mark("unconfirmed_column", label=label, mark=s.Stripped(mark, "[]"))], place)


def _columns_of_places(rules: Rulebook, steps: Sequence[Step]) -> list[str]:
    names = (name for step in steps if step.rounding for name in names_in(step.rounding.precision))
    return [name for name in dict.fromkeys(names) if name in rules.columns]


def _doubt_lines(planning: Planning, name: str, rows: Sequence[int]) -> list[Planned]:
    """One if an unconfirmed clause filled this column, and one for each unconfirmed default of its places."""
    columns, route_of = planning.table.columns, planning.facts.outcome.routes
    cells = columns.get(name)
    routes = dict.fromkeys(route_of[row] for row in rows if cells and cells[row])
    used = [(route, step) for route in routes for step in route.steps if step.output == name]
    if not used:
        return []
    clauses = list(dict.fromkeys(clause for _, step in used for clause in step.lineage))
    types, place = {route.type for route, _ in used}, clauses[-1].place
    lines = _doubt_line(planning, name, doubt_marks(planning, clauses, types), place)
    for column in _columns_of_places(planning.rules, [step for _, step in used]):
        given = columns.get(column)
        assumed = {route_of[row].type for row in rows if not (given and given[row])}
        marks = doubt_marks(planning, [planning.rules.columns[column]], types, among=assumed)
        lines += _doubt_line(planning, column, marks, place)
    return lines


class SeriesTables:
    """Remembers which figures of which series it has shown, so that it can add the others at the end."""

    def __init__(self, planning: Planning) -> None:
        self._planning = planning
        self._shown: dict[str, set[int]] = {}
        self._placed: set[tuple[str, str]] = (
            set()
        )  # figures and contract types that the layout has a table for

    def _doubts(self, names: Sequence[str], rows: Sequence[int]) -> list[Planned]:
        return [line for name in names for line in _doubt_lines(self._planning, name, rows)]

    def _says_nothing(self, name: str, rows: Sequence[int]) -> bool:
        """A yes/no column in which no series has a yes, or a 'let' that has no value in any."""
        planning = self._planning
        if planning.dialect.sets_tables_for_readers and planning.context.symbols[name].role is d.Role.LET:
            return not set(planning.table.texts(Name(name), rows)) - {"", "no"}
        is_flag = planning.context.typed(Name(name)).sort is Sort.FLAG
        return (
            planning.dialect.tidies_tables and is_flag and "yes" not in planning.table.texts(Name(name), rows)
        )

    def table(self, item: d.Item, rows: Sequence[int], types: Sequence[str]) -> list[Planned]:
        """A layout that has a table for a figure of these types has chosen which series it lists."""
        planning = self._planning
        figures = [each.name for each in item.names if each.name in planning.rules.figures]
        self._placed.update((figure, contract_type) for figure in figures for contract_type in types)
        if not rows:
            return []
        written = _with_new_values(planning, [each.name for each in (*item.per, *item.names)], rows)
        names = [name for name in written if not self._says_nothing(name, rows)] or written
        for name in names:
            self._shown.setdefault(name, set()).update(rows)
            planning.note_given(Name(name))
        if item.per:
            blocks = _split_tables(planning, item, rows)
        else:
            caption = authored(planning, item, rows, unit_slots(planning, item, rows)) if item.words else ""
            blocks = passage([caption], item.place)
            listing = Listing(names, rows, (_position(planning.rules, item),))
            blocks.append(evolve(_grid(planning, names, rows, item.place), listing=listing))
        marks = outdated_marks(planning, [item], planning.table.types) if item.words else ()
        return [*passage(marks, item.place), *blocks, *self._doubts(names, rows)]

    def _needs_a_table(self, step: Step, contract_type: str, has_some_table: bool) -> bool:
        planning = self._planning
        if step.keeps:
            return False
        if step.target in planning.rules.columns:
            return True
        leaves_it_out = has_some_table and not planning.dialect.tables_every_figure
        return not leaves_it_out and (step.target, contract_type) not in self._placed

    def _unshown(self, contract_type: str) -> tuple[list[Step], list[int]]:
        """The steps whose results no table has shown, and the series that have them."""
        planning, routes = self._planning, self._planning.facts.outcome.routes
        rows = [row for row, route in enumerate(routes) if route.type == contract_type]
        has_some_table = any(not shown.isdisjoint(rows) for shown in self._shown.values())
        due = {
            route: [step for step in route.steps if self._needs_a_table(step, contract_type, has_some_table)]
            for route in planning.facts.outcome.distinct_routes
        }
        steps: dict[str, Step] = {}
        unshown: set[int] = set()
        for row in rows:
            for step in due[routes[row]]:
                if planning.table.columns[step.output][row] and row not in self._shown.get(step.output, ()):
                    steps.setdefault(step.output, step)
                    unshown.add(row)
        return list(steps.values()), sorted(unshown)

    def leftovers(self) -> list[Planned]:
        """For each contract type, the figures that no table has shown."""
        planning, blocks = self._planning, list[Planned]()
        for contract_type in planning.table.types:
            steps, rows = self._unshown(contract_type)
            if steps:
                place, (thing,) = (
                    planning.rules.types[contract_type].place,
                    planning.names.types([contract_type]),
                )
                names = [name for step in steps for name in dict.fromkeys((step.target, step.output))]
                blocks.append(PlannedHeading(s.capitalised(s.Bare(thing)), 1, place))
                blocks += [series_table(planning, rows, names, place), *self._doubts(names, rows)]
        return blocks
