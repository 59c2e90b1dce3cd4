"""Finds texts, actions and exemptions of which the next begins a day or two too early or too late."""

from collections.abc import Iterator, Sequence
from datetime import date
from itertools import permutations

from ecrules.diagnostics import Code, Diagnostic
from ecrules.diagnostics.messages import say
from ecrules.language.model import declarations as d
from ecrules.language.model.rulebook import Rulebook

_NEAR = 3  # days, which spans a weekend


def _near_misses(rules: Rulebook, siblings: Sequence[d.Declaration]) -> Iterator[Diagnostic]:
    dated = [(node, rules.period(node)) for node in siblings if node.scope.days]
    starts, stops = {days.start for _, days in dated}, {days.stop for _, days in dated}
    for (old, ending), (new, beginning) in permutations(dated, 2):
        has_its_match = ending.stop in starts or beginning.start in stops
        is_near = abs(beginning.start - ending.stop) <= _NEAR and ending.start < beginning.start
        if has_its_match or not is_near or rules.types_of(old).isdisjoint(rules.types_of(new)):
            continue
        day = date.fromordinal(min(ending.stop, beginning.start)).isoformat()
        if ending.stop < beginning.start:
            code, message = (
                Code.GAP_IN_CLAUSES,
                say("neither of these two holds for the ex-day {day}", day=day),
            )
        else:
            code, message = Code.OVERLAP, say("both of these hold for the ex-day {day}", day=day)
        hint = say("let the limits meet, as 'before DAY' does 'from DAY'")
        yield Diagnostic(code, message, new.place, hint, (old.place,))


def check_handovers(rules: Rulebook) -> Iterator[Diagnostic]:
    layouts = [*rules.documents.values(), *rules.sections.values()]
    texts = [*layouts, *(item for layout in layouts for item in layout.items)]
    for siblings in (texts, list(rules.actions.values()), list(rules.exemptions.values())):
        yield from _near_misses(rules, siblings)
