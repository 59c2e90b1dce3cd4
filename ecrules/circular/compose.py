"""Builds a document from the layout in the rules.

Each clause, action and exemption is said once for each contract type: where the layout asks for it by name,
else at the first plain 'show' that covers the type, else at the end. So a rule cannot be missing from a draft
because the layout does not know it.
"""

from collections.abc import Iterator, Sequence
from itertools import count

from ecrules.circular.abbreviations import introduced
from ecrules.circular.actions import action_blocks, carry_blocks
from ecrules.circular.changes import change_blocks, correction_of
from ecrules.circular.clauses import ClauseSentences
from ecrules.circular.exemptions import ExemptionSentences
from ecrules.circular.factor import factor_blocks, shared_factor_blocks
from ecrules.circular.header import product_rows, provisions_text
from ecrules.circular.marks import Marks, marked
from ecrules.circular.notice import Notice, edition_name
from ecrules.circular.presence import Presence
from ecrules.circular.results import Tables
from ecrules.circular.roundings import usual_mode
from ecrules.circular.tree import Block, Claim, Document, Grid, Heading, Kind, Paragraph, Row
from ecrules.circular.values import joined_values, values_grid, with_values
from ecrules.circular.vocabulary import Vocabulary
from ecrules.diagnostics import Code, fail, suggest
from ecrules.engine.outcome import Outcome
from ecrules.language import declarations as d
from ecrules.language.declarations import Part
from ecrules.language.expressions import NO, Name
from ecrules.language.namespace import EXEMPT
from ecrules.language.rulebook import AFTER_THE_CLOSE, CIRCULAR, PRODUCT, RESULT_NOTICE, UPDATE
from ecrules.language.wording import Shown
from ecrules.speech.base import capitalised

_NO_DAY = "2000-01-01"  # where the event has no date at all

Types = Sequence[str]
Said = tuple[Part, str, str]  # what is shown, its name, and a contract type


class _Composer:
    def __init__(self, words: Vocabulary, layout: d.Section, notice: Notice | None, is_undated: bool) -> None:
        self._notice = notice
        self._words, self._context, self._rules, self._table = words, words.context, words.rules, words.table
        self._layout, self._is_result = layout, words.is_result
        self._presence, self.marks = Presence(words), Marks(words)
        self._clauses = ClauseSentences(words, self._presence, self.marks)
        self._exemptions = ExemptionSentences(words, self._presence, self.marks)
        self._tables = Tables(words, self.marks)
        self._said: set[Said] = set()
        self._reserved = set(self._reservations(layout, self._table.types))
        self._has_outcome = False
        if any(said[0] is Part.ROUNDING for said in self._reserved) and not self._presence.adjusts_nothing:
            words.usual_mode = usual_mode(words)
        words.document_values["provisions"] = Shown(lambda: provisions_text(words, self.marks))
        own = _notice_values(words, layout.name, notice)
        if is_undated:
            own["document_date"] = Shown(str, present=False)
        words.document_values.update({name: own[name] for name in own if name not in self._context.symbols})
        title = words.authored(self._context.kind)
        words.document_values["kind"] = Shown(lambda: title)

    def _types(self, node: d.Declaration, types: Types) -> Types:
        in_force = self._context.condition(node) != NO
        return [each for each in types if in_force and each in self._rules.types_of(node)]

    def _rows(self, node: d.Declaration, types: Types) -> list[int]:
        condition = self._context.condition(node)
        rows = self._words.rows(condition, tuple(self._types(node, types)))
        if self._words.is_release_1 and condition == Name(EXEMPT) and node.name != Part.TABLE:
            # Its layout calls these 'products not adjusted', so single series are listed at the end instead.
            return [
                row for row in rows if self._table.columns[PRODUCT][row] in self._presence.exempt_products
            ]
        return rows

    def _section_types(self, section: d.Section, types: Types) -> Types:
        """None for a section that is left out."""
        types = self._types(section, types)
        if section is not self._layout and not (types and self._presence.prints(section, types)):
            return []
        return [] if section.scope.condition and not self._rows(section, types) else types

    def _reservations(self, section: d.Section, types: Types) -> Iterator[Said]:
        """What a section asks for by name, so that a plain 'show' elsewhere leaves it out."""
        for item in section.items if (types := self._section_types(section, types)) else ():
            if item.name is Part.ROUNDING:
                yield item.name, "", ""
            for name in item.names:
                if item.name is Part.INCLUDE:
                    yield from self._reservations(self._rules.sections[name.name], types)
                else:
                    yield from ((item.name, name.name, each) for each in types)

    def _claim(self, node: d.Declaration, types: Types) -> Claim:
        names = (tie.name for tie in node.ties if tie.aspect in (d.Aspect.ALL, d.Aspect.CHANGE))
        return Claim(frozenset(names), frozenset(types), is_authored=True)

    def _rounding_claim(self) -> Claim:
        return Claim(
            frozenset([*self._rules.clauses_for, *self._rules.factors]), frozenset(self._table.types)
        )

    def _section(self, section: d.Section, types: Types, level: int, numbers: Iterator[int]) -> list[Block]:
        """A section without content is left out, heading and all."""
        if not (types := self._section_types(section, types)):
            return []
        has_heading = section.role is d.Role.SECTION and bool(section.words)
        blocks = self._items(section.items, types, level + has_heading)
        if not (blocks and has_heading):
            return blocks
        number = f"{next(numbers)}. " if section.numbered else ""
        mark = self.marks.outdated([section], types)
        if not (mark or self._presence.is_whole(section, types)):
            mark = self.marks.out_of_place(section)
        text = marked(number + self._words.authored(section), mark)
        return [Heading(text, level, section.place, name=section.name), *blocks]

    def _items(
        self, items: Sequence[d.Item], types: Types, level: int, is_announcement: bool = False
    ) -> list[Block]:
        blocks: list[Block] = []
        facts: list[Row] = []
        numbers = count(1)
        for item in items:
            if item.name in (Part.ROW, Part.PRODUCTS):
                facts += self._row(item, types) if item.name is Part.ROW else product_rows(self._words, types)
                continue
            blocks += [Grid(tuple(facts))] if facts else []
            facts = []
            if item.name is Part.INCLUDE:
                for name in item.names:
                    blocks += self._section(self._rules.sections[name.name], types, level, numbers)
            elif item.name in (Part.PARAGRAPH, Part.BULLET):
                blocks += self._paragraph(item, types, is_announcement)
            else:
                blocks += self._derived(item, types, level)
        return [*blocks, Grid(tuple(facts))] if facts else blocks

    def _paragraph(self, item: d.Item, types: Types, is_announcement: bool) -> list[Block]:
        rows, types = self._rows(item, types), self._types(item, types)
        # What a company has announced stays true, whatever becomes of the contracts.
        if not rows or not ((is_announcement and not item.ties) or self._presence.prints(item, types)):
            return []
        if not (text := self._words.authored(item, rows)):
            return []
        text = marked(
            text, self.marks.unconfirmed([item], types, "wording"), self.marks.outdated([item], types)
        )
        return [Paragraph((text,), item.place, Kind(item.name), self._claim(item, types))]

    def _row(self, item: d.Item, types: Types) -> list[Row]:
        words, rows = self._words, self._rows(item, types)
        if not rows or (item.ties and not self._presence.prints(item, types)):
            return []
        wording = words.wording(item)
        if not (value := words.fill(wording.form("value") or "", rows) if wording else words.mark("gap")):
            return []
        return [
            Row((words.authored(item, rows), marked(value, self.marks.outdated([item], types))), item.place)
        ]

    def _derived(self, item: d.Item, types: Types, level: int) -> list[Block]:
        words = self._words
        match item.name:
            case Part.ANNOUNCEMENT:
                return self._items(self._context.kind.announcement, types, level, is_announcement=True)
            case Part.FACTOR:
                return [] if self._presence.adjusts_nothing else factor_blocks(words, self.marks)
            case Part.SHARED_FACTOR:
                return shared_factor_blocks(words, self._presence, self.marks, types)
            case Part.ROUNDING:
                usual = words.usual_mode and words.say(f"always_{words.usual_mode.replace(' ', '_')}")
                return [Paragraph((usual,), item.place, claim=self._rounding_claim())] if usual else []
            case Part.CHANGES:
                return change_blocks(words, self._notice, item.place, level) if self._notice else []
            case Part.VALUES:
                return values_grid(words)
            case Part.OUTCOME:
                return self._outcome()
            case Part.CLAUSES:
                return self._clauses.blocks(
                    {each: self._unsaid(item, each, types) for each in self._rules.clauses_for}, types
                )
            case Part.ACTIONS:
                return self._actions(item, types)
            case Part.EXEMPTIONS:
                return self._exempt(types)
        rows = self._rows(item, types)
        self._tables.leave_out([each.name for each in item.names], self._types(item, types))
        return self._tables.table(item, rows) if rows else []

    def _unsaid(self, item: d.Item, name: str, types: Types) -> Types:
        """The types for which this item is the place to say it; they then count as said."""
        if item.names and name not in (each.name for each in item.names):
            return []
        free = [each for each in types if (item.name, name, each) not in self._said]
        if not item.names:
            free = [each for each in free if (item.name, name, each) not in self._reserved]
        self._said.update((item.name, name, each) for each in free)
        return free

    def _actions(self, item: d.Item, types: Types) -> list[Block]:
        blocks: list[Block] = []
        for action in self._rules.actions.values():
            if own := self._types(action, self._unsaid(item, action.name, types)):
                blocks += action_blocks(self._words, self._presence, self.marks, action, own, types)
        return blocks

    def _exempt(self, types: Types) -> list[Block]:
        blocks: list[Block] = []
        exemptions = self._context.in_force(self._rules.exemptions.values())
        # One that leaves nothing to adjust makes the others moot.
        for exemption in [
            each for each in exemptions if self._exemptions.says_nothing_is_adjusted(each)
        ] or exemptions:
            own = self._types(exemption, self._unsaid(d.Item(name=Part.EXEMPTIONS), exemption.name, types))
            if own and self._is_result and not self._words.is_release_1:
                blocks += self._exemptions.applied(exemption, own)
            elif own and (not self._presence.adjusts_nothing or self._exemptions.rows_of(exemption, own)):
                blocks += self._exemptions.rule(exemption, own, types)
        return blocks

    def _outcome(self) -> list[Block]:
        """Where nothing is adjusted: that, the rules that are the reason, and what is done all the same."""
        if self._has_outcome or not self._presence.adjusts_nothing:
            return []
        self._has_outcome, types = True, self._table.types
        self._reserved.clear()
        blocks = self._exemptions.nothing_adjusted()
        for part in (Part.EXEMPTIONS, Part.CLAUSES, *([] if self._is_result else [Part.ACTIONS])):
            blocks += self._derived(d.Item(name=part), types, 1)
        return blocks

    def _circular_leftovers(self) -> list[Block]:
        self._reserved.clear()
        outcome, words = self._outcome(), self._words
        parts = (Part.CLAUSES, Part.ACTIONS, Part.EXEMPTIONS)
        rules = [block for part in parts for block in self._derived(d.Item(name=part), self._table.types, 1)]
        carried = [block for carry in self._rules.carries.values() for block in carry_blocks(words, carry)]
        # Without a heading they would seem to belong to the last section.
        needs_heading = (carried or (rules and not words.is_release_1)) and not self._presence.adjusts_nothing
        heading = [Heading(words.say("further_heading"), 1, self._layout.place)] if needs_heading else []
        return [*outcome, *heading, *rules, *carried]

    def _result_leftovers(self) -> list[Block]:
        words, types = self._words, self._table.types
        says_why = words.is_release_1 and any(said[0] is Part.EXEMPTIONS for said in self._said)
        blocks = [*([] if says_why else self._outcome()), *self._tables.leftovers()]
        if not words.is_release_1:
            return [*blocks, *values_grid(words), *self._exempt(types)]
        exemptions = self._rules.exemptions.values()
        series = [
            block
            for each in exemptions
            for block in self._exemptions.applied(each, types, whole_products=False)
        ]
        heading = [Heading(words.say("exempt_series_heading"), 1, self._layout.place)] if series else []
        return [*blocks, *heading, *series]

    def blocks(self) -> list[Block]:
        blocks = self._section(self._layout, self._table.types, 1, count(1))
        if self._layout.name in (CIRCULAR, UPDATE):
            blocks += self._circular_leftovers()
        elif self._layout.name == RESULT_NOTICE:
            blocks += self._result_leftovers()
        review = [] if self._words.is_final else self._clauses.for_review
        heading = [Heading(self._words.say("review_heading"), 1, self._layout.place)] if review else []
        blocks = with_values(self._words, [*blocks, *heading, *review])
        return introduced(self._words, blocks if self._words.is_release_1 else joined_values(blocks))


def _date_of(words: Vocabulary, name: str, notice: Notice | None) -> str:
    """For a file's properties."""
    if notice and name not in (CIRCULAR, RESULT_NOTICE):
        return notice.day
    names = ("last_cum_date",) if words.is_result and not words.is_release_1 else ("issue_date", "ex_date")
    return next(filter(None, (words.context.text(Name(each)) for each in names)), _NO_DAY)


def _imprint(words: Vocabulary, day: str, notice: Notice | None) -> tuple[tuple[str, str], ...]:
    """A day that only stands in for a missing date of issue is left out."""
    true_days = [words.context.text(Name(name)) for name in ("issue_date", "last_cum_date")]
    is_dated = day in true_days or bool(notice and notice.day == day)
    values = {
        "company": words.event_value("company"),
        "isin": words.event_value("isin"),
        "edition_number": edition_name(notice.number) if notice else "",
        "issue_date": words.grammar.day(day) if is_dated else "",
        "ex_date": words.event_value("ex_date"),
        "currency": words.event_value("currency"),
    }
    return tuple(
        (capitalised(words.phrase_noun(name).label), value) for name, value in values.items() if value
    )


def _notice_values(words: Vocabulary, name: str, notice: Notice | None) -> dict[str, Shown]:
    def shown(text: str) -> Shown:
        return Shown(lambda: text, bool(text))

    dated = words.shown(Name("last_cum_date" if words.is_result else "issue_date"))
    has_own_day = notice and name not in (CIRCULAR, RESULT_NOTICE)
    return {
        "document_date": shown(words.grammar.day(notice.day)) if notice and has_own_day else dated,
        "has_earlier_editions": Shown(str, bool(notice and notice.earlier > 1)),
        "follows_result": Shown(str, bool(notice and notice.follows_result)),
        "withdraws_result": Shown(str, bool(notice and notice.withdraws_result)),
        "edition": shown(edition_name(notice.number) if notice else ""),
        "previous_edition": shown(
            edition_name(notice.previous_number) if notice and notice.previous_number else ""
        ),
        "previous_date": shown(
            words.grammar.day(notice.previous_day) if notice and notice.previous_day else ""
        ),
    }


def compose(
    outcome: Outcome,
    name: str,
    language: str,
    notice: Notice | None = None,
    is_final: bool = False,
    hides_open_points: bool = False,
    is_undated: bool = False,
) -> Document:
    """A final one is approved: it has no draft mark, no appendix, and no marks of unconfirmed statements."""
    rules, values = outcome.context.rules, outcome.context.event.values
    if language not in rules.languages:
        fail(
            Code.UNKNOWN_DOCUMENT,
            f"the rules have no language '{language}'",
            hint=suggest(language, rules.languages),
        )
    if name not in rules.documents:
        fail(
            Code.UNKNOWN_DOCUMENT, f"the rules have no 'document {name}'", hint=suggest(name, rules.documents)
        )
    words = Vocabulary(outcome, language, name in AFTER_THE_CLOSE, is_final, hides_open_points)
    layout = rules.documents[name]
    composer = _Composer(words, layout, notice, is_undated)
    blocks, marks = composer.blocks(), composer.marks
    title = marked(words.authored(layout), marks.outdated([layout], outcome.table.types))
    correction = correction_of(words, notice)
    has_doubts = marks.unconfirmed_rules or (correction and correction.doubts)
    notes = {
        "unconfirmed_note": has_doubts and words.marks_doubts,
        "outdated_note": marks.has_outdated,
    }
    return Document(
        language=language,
        locale=words.grammar.locale,
        title=title,
        subject=values["company"],
        date=_date_of(words, name, notice),
        draft_mark="" if is_final else words.say("draft_mark"),
        all_draft_marks=tuple(Vocabulary(outcome, each).say("draft_mark") for each in words.rules.languages),
        page_words=(words.say("page"), words.say("of_pages")),
        blocks=(
            *(Paragraph((words.say(note),), layout.place, Kind.NOTE) for note, due in notes.items() if due),
            *blocks,
        ),
        warnings=tuple(dict.fromkeys(words.warnings)),
        unconfirmed=tuple(sorted(set(marks.unconfirmed_rules))),
        marks=frozenset(words.marks),
        imprint=_imprint(words, _date_of(words, name, notice), notice),
    )
