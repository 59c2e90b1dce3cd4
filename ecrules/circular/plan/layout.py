"""Walks a document's layout in the rules, and has each item planned.

`types` are the contract types at hand: those of the inventory, narrowed by each section on the way down.
"""

from collections.abc import Iterator, Sequence
from itertools import count, groupby, takewhile

from ecrules.circular.facts.actions import action_on, in_groups
from ecrules.circular.facts.exemptions import exempt, exempts_the_event
from ecrules.circular.facts.roundings import usual_mode
from ecrules.circular.notice import Notice
from ecrules.circular.plan.actions import action_bullet, carry_bullet
from ecrules.circular.plan.changes import change_blocks
from ecrules.circular.plan.clauses import clause_bullets, formula_paragraphs
from ecrules.circular.plan.exemptions import exemption_as_a_rule, exemption_as_applied, nothing_adjusted
from ecrules.circular.plan.factor import factor_blocks, shared_factor_bullet
from ecrules.circular.plan.header import product_rows
from ecrules.circular.plan.marks import doubt_marks, out_of_place_marks, outdated_marks
from ecrules.circular.plan.placement import Placement
from ecrules.circular.plan.planning import Planning
from ecrules.circular.plan.tables import SeriesTables
from ecrules.circular.plan.texts import authored, filled, wording_of
from ecrules.circular.plan.units import unit_slots
from ecrules.circular.plan.usual_rounding import UsualRounding
from ecrules.circular.plan.values import further_values
from ecrules.circular.statements import sayings as s
from ecrules.circular.statements.blocks import Planned, PlannedGrid, PlannedHeading, PlannedRow, passage
from ecrules.circular.tree import Claim, Kind
from ecrules.language.model import declarations as d
from ecrules.language.model.declarations import Part
from ecrules.language.model.expressions import NO, Name
from ecrules.language.model.namespace import EXEMPT
from ecrules.language.model.rulebook import CIRCULAR, PRODUCT, RESULT_NOTICE, UPDATE

Types = Sequence[str]


def _with_rows_joined(blocks: list[Planned]) -> list[Planned]:
    """A section that begins with rows makes one table of them and of those that it includes."""
    grids = list(takewhile(lambda block: isinstance(block, PlannedGrid) and block.kind is Kind.FACTS, blocks))
    rows = tuple(row for grid in grids if isinstance(grid, PlannedGrid) for row in grid.rows)
    return [PlannedGrid(rows), *blocks[len(grids) :]] if rows else blocks


class Layout:
    def __init__(self, planning: Planning, document: d.Section, notice: Notice | None) -> None:
        self._planning, self._document, self._notice = planning, document, notice
        self._rules, self._series, self._all_types = (
            planning.rules,
            planning.facts.series,
            planning.table.types,
        )
        self._placement, self._tables = Placement(), SeriesTables(planning)
        self._usual_rounding = UsualRounding(planning)
        self._for_review: list[Planned] = []
        self._has_said_the_outcome = False

    def blocks(self) -> list[Planned]:
        self._look_ahead(self._document, self._all_types)
        blocks = self._section(self._document, self._all_types, 1, count(1))
        if self._document.name in (CIRCULAR, UPDATE):
            blocks += self._rules_without_a_place()
        elif self._document.name == RESULT_NOTICE:
            blocks += self._results_without_a_place()
        if not self._planning.purpose.is_final:
            blocks += self._headed("review_heading", self._for_review)
        return blocks

    def _show(self, item: d.Item, types: Types, level: int = 1) -> list[Planned]:
        """Each item that follows the word 'show', but for the products, which are rows of the header."""
        planning = self._planning
        match item.name:
            case Part.ANNOUNCEMENT:
                return self._announcement(types)
            case Part.FACTOR:
                return factor_blocks(planning)
            case Part.SHARED_FACTOR:
                return shared_factor_bullet(planning, types)
            case Part.ROUNDING:
                return self._usual_rounding.on_its_own(item.place)
            case Part.CHANGES:
                return change_blocks(planning, self._notice, item.place, level)
            case Part.VALUES:
                return further_values(planning)
            case Part.OUTCOME:
                return self._outcome()
            case Part.CLAUSES:
                return self._clauses(item, types)
            case Part.FORMULA:
                return formula_paragraphs(planning, [each.name for each in item.names], types)
            case Part.ACTIONS:
                return self._actions(item, types)
            case Part.EXEMPTIONS:
                return self._exemptions(item, types)
        raise AssertionError(f"'show {item.name}' has no case here")

    # What is at hand

    def _narrowed(self, node: d.Declaration, types: Types) -> Types:
        if self._planning.context.condition(node) == NO:
            return []
        return [name for name in types if name in self._rules.types_of(node)]

    def _rows(self, node: d.Declaration, types: Types) -> list[int]:
        condition = self._planning.context.condition(node)
        rows = self._series.rows(condition, self._narrowed(node, types))
        is_about_exempt_products = condition == Name(EXEMPT) and node.name != Part.TABLE
        if is_about_exempt_products and not self._planning.dialect.reports_exemptions_as_applied:
            # Such a layout calls these 'products not adjusted', so single series are listed at the end.
            products = self._planning.table.columns[PRODUCT]
            return [row for row in rows if products[row] in self._series.exempt_products]
        return rows

    def _section_types(self, section: d.Section, types: Types) -> Types:
        """Empty for a section that is left out."""
        types = self._narrowed(section, types)
        if not types or not (section is self._document or self._planning.ties.is_printed(section, types)):
            return []
        return [] if section.scope.condition and not self._rows(section, types) else types

    def _look_ahead(self, section: d.Section, types: Types) -> None:
        """Notes what the layout asks for by name, and whether it states the usual rounding once."""
        types = self._section_types(section, types)
        for item in section.items if types else ():
            if item.name is Part.INCLUDE:
                for included in item.names:
                    self._look_ahead(self._rules.sections[included.name], types)
            elif item.name is Part.ROUNDING and not self._series.nothing_is_adjusted:
                self._planning.usual_mode = usual_mode(self._planning.facts)
            else:
                self._placement.reserve(item, types)

    # Sections and their items

    def _section(self, section: d.Section, types: Types, level: int, numbers: Iterator[int]) -> list[Planned]:
        """One without content is left out, heading and all. `numbers` counts the numbered ones beside it."""
        planning, types = self._planning, self._section_types(section, types)
        has_heading = section.role is d.Role.SECTION and bool(section.words)
        blocks = self._items(section.items, types, level + 1 if has_heading else level) if types else []
        if not (blocks and has_heading):
            return blocks
        number = f"{next(numbers)}. " if section.numbered else ""
        marks = outdated_marks(planning, [section], types)
        if not (marks or planning.ties.all_hold(section, types)):
            marks = out_of_place_marks(planning, section)
        text = s.Marked(s.Run((number, authored(planning, section))), marks)
        return [PlannedHeading(text, level, section.place, section.name), *blocks]

    def _items(self, items: Sequence[d.Item], types: Types, level: int) -> list[Planned]:
        blocks: list[Planned] = []
        numbers = count(1)
        for are_rows, run in groupby(items, key=lambda item: item.name in (Part.ROW, Part.PRODUCTS)):
            if not are_rows:
                blocks += [block for item in run for block in self._item(item, types, level, numbers)]
            elif rows := tuple(row for item in run for row in self._header_rows(item, types)):
                blocks.append(PlannedGrid(rows))
                if self._planning.dialect.tidies_rows:
                    blocks[-2:] = _with_rows_joined(blocks[-2:])
        is_a_header = bool(items) and items[0].name is Part.ROW
        return _with_rows_joined(blocks) if is_a_header and self._planning.dialect.tidies_rows else blocks

    def _item(self, item: d.Item, types: Types, level: int, numbers: Iterator[int]) -> list[Planned]:
        if item.name is Part.INCLUDE:
            sections = [self._rules.sections[included.name] for included in item.names]
            return [block for section in sections for block in self._section(section, types, level, numbers)]
        if item.name in (Part.PARAGRAPH, Part.BULLET):
            return self._paragraph(item, types)
        if item.name is Part.TABLE:
            return self._tables.table(item, self._rows(item, types), self._narrowed(item, types))
        return self._usual_rounding.added_to(self._show(item, types, level))

    def _paragraph(self, item: d.Item, types: Types, is_always_true: bool = False) -> list[Planned]:
        planning, rows, types = self._planning, self._rows(item, types), self._narrowed(item, types)
        if not rows or not (is_always_true or planning.ties.is_printed(item, types)):
            return []
        groups = self._series.groups(rows, item.per)
        return [block for own in groups for block in self._paragraph_on(item, own, types)]

    def _paragraph_on(self, item: d.Item, rows: list[int], types: Types) -> list[Planned]:
        planning = self._planning
        text = authored(planning, item, rows, unit_slots(planning, item, rows))
        if not text:
            return []
        if planning.dialect.speaks_plainly and (others := planning.ties.belied_by(item, types)):
            types = [name for name in self._series.live_types(types) if name not in others]
            text = s.Scoped(s.Scope(s.ALWAYS, planning.names.types(types)), text)
        marks = doubt_marks(planning, [item], types, "wording") + outdated_marks(planning, [item], types)
        of_all_series = (tie for tie in item.ties if not tie.regarding)
        said_to_be_set = (tie.name for tie in of_all_series if tie.aspect in (d.Aspect.ALL, d.Aspect.CHANGE))
        claim = Claim.about(said_to_be_set, types)._replace(is_authored=True)
        return passage([text], item.place, Kind(item.name), claim, marks)

    def _header_rows(self, item: d.Item, types: Types) -> list[PlannedRow]:
        planning = self._planning
        if item.name is Part.PRODUCTS:
            return product_rows(planning, types)
        rows = self._rows(item, types)
        if not rows or (item.ties and not planning.ties.is_printed(item, types)):
            return []
        wording = wording_of(planning, item)
        if planning.dialect.tidies_rows and not authored(planning, item, rows):
            return []
        value = filled(planning, wording.form("value") or "", rows) if wording else planning.mark("gap")
        if not value:
            return []
        label = authored(planning, item, rows)
        return [PlannedRow((label, s.Marked(value, outdated_marks(planning, [item], types))), item.place)]

    # What 'show' shows

    def _announcement(self, types: Types) -> list[Planned]:
        """What a company has announced stays true, whatever becomes of the contracts."""
        items = self._planning.context.kind.announcement
        return [
            block for item in items for block in self._paragraph(item, types, is_always_true=not item.ties)
        ]

    def _clauses(self, item: d.Item, types: Types) -> list[Planned]:
        named = [each.name for each in item.names] if self._planning.dialect.groups_exceptions else []
        targets = [
            target
            for target in dict.fromkeys((*named, *self._rules.clauses_for))
            if target in self._rules.clauses_for
        ]
        types_of: dict[str, Types] = {target: self._placement.take(item, target, types) for target in targets}
        bullets, for_review = clause_bullets(self._planning, types_of, types)
        self._for_review += for_review
        return bullets

    def _actions(self, item: d.Item, types: Types) -> list[Planned]:
        planning, blocks = self._planning, list[Planned]()
        for rule in self._rules.actions.values():
            own = self._narrowed(rule, self._placement.take(item, rule.name, types))
            action = own and action_on(planning.facts, rule, own, types, not planning.purpose.is_result)
            for part in in_groups(planning.facts, action) if action else ():
                blocks += action_bullet(planning, part)
        return blocks

    def _exemptions(self, item: d.Item, types: Types) -> list[Planned]:
        planning, facts, blocks = self._planning, self._planning.facts, list[Planned]()
        in_force = planning.context.in_force(self._rules.exemptions.values())
        # One that leaves nothing to adjust makes the others moot.
        deciding = [exemption for exemption in in_force if exempts_the_event(facts, exemption)]
        for exemption in deciding or in_force:
            own = self._narrowed(exemption, self._placement.take(item, exemption.name, types))
            if not own:
                continue
            if planning.purpose.is_result and planning.dialect.reports_exemptions_as_applied:
                blocks += exemption_as_applied(planning, exemption, own)
            elif not self._series.nothing_is_adjusted or any(exempt(facts, exemption, own)):
                blocks += exemption_as_a_rule(planning, exemption, own, types)
        return blocks

    def _all_that_is_left(self, *parts: Part) -> list[Planned]:
        self._placement.drop_reservations()
        blocks = [block for part in parts for block in self._show(d.Item(name=part), self._all_types)]
        return self._usual_rounding.added_to(blocks)

    def _outcome(self) -> list[Planned]:
        """Where nothing is adjusted: that, the rules that are the reason, and what is done all the same."""
        if self._has_said_the_outcome or not self._series.nothing_is_adjusted:
            return []
        self._has_said_the_outcome = True
        blocks = nothing_adjusted(self._planning) + self._all_that_is_left(Part.EXEMPTIONS, Part.CLAUSES)
        return blocks if self._planning.purpose.is_result else blocks + self._all_that_is_left(Part.ACTIONS)

    # What the layout has no place for

    def _headed(self, phrase: str, blocks: list[Planned]) -> list[Planned]:
        """Without a heading they would seem to belong to the last section."""
        return [PlannedHeading(s.phrase(phrase), 1, self._document.place), *blocks] if blocks else []

    def _rules_without_a_place(self) -> list[Planned]:
        planning, outcome = self._planning, self._outcome()
        rules = self._all_that_is_left(Part.CLAUSES, Part.ACTIONS, Part.EXEMPTIONS)
        carried = [block for carry in self._rules.carries.values() for block in carry_bullet(planning, carry)]
        needs_heading = bool(carried) or planning.dialect.heads_leftover_rules
        if needs_heading and not self._series.nothing_is_adjusted:
            return outcome + self._headed("further_heading", rules + carried)
        return outcome + rules + carried

    def _results_without_a_place(self) -> list[Planned]:
        planning = self._planning
        if planning.dialect.reports_exemptions_as_applied:
            blocks = self._outcome() + self._tables.leftovers() + further_values(planning)
            return blocks + self._exemptions(d.Item(name=Part.EXEMPTIONS), self._all_types)
        blocks = [] if self._placement.has_said_any(Part.EXEMPTIONS) else self._outcome()
        blocks += self._tables.leftovers()
        single_series: list[Planned] = []
        for exemption in self._rules.exemptions.values():
            single_series += exemption_as_applied(
                planning, exemption, self._all_types, with_whole_products=False
            )
        return blocks + self._headed("exempt_series_heading", single_series)
