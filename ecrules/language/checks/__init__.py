"""The static checks: those without which rules must not run, and the advice that only an author needs."""

from collections.abc import Iterable

from ecrules.diagnostics import Code, Diagnostic
from ecrules.language.checks.clauses import check_clashes, check_exceptions
from ecrules.language.checks.conditions import check_conditions
from ecrules.language.checks.factors import check_factors
from ecrules.language.checks.formulas import check_formulas
from ecrules.language.checks.handovers import check_handovers
from ecrules.language.checks.overlaps_and_gaps import check_coverage
from ecrules.language.checks.percentages import check_percentages
from ecrules.language.checks.references import check_references
from ecrules.language.checks.slips import check_slips
from ecrules.language.checks.ties import check_ties
from ecrules.language.checks.words import check_words
from ecrules.language.model.fitting import Fitting
from ecrules.language.model.rulebook import Rulebook


def check(rules: Rulebook) -> list[Diagnostic]:
    found = [*check_references(rules), *check_factors(rules), *check_words(rules), *check_slips(rules)]
    tangled = list(check_exceptions(rules))
    found += tangled
    # The remaining checks follow exceptions, which must have an end.
    if not any(fault.code in (Code.RULE_LIMIT, Code.CIRCLE) for fault in tangled):
        found += [*check_clashes(rules), *check_ties(rules)]
        for kind in rules.kinds.values():
            found += check_formulas(rules, kind)
    if rules.dialect.checks_percentages and not any(fault.is_error for fault in found):
        found += check_percentages(rules)
    return list(dict.fromkeys(found))


def advise(rules: Rulebook, known: Iterable[Diagnostic]) -> list[Diagnostic]:
    """Warnings on rules that have no errors. A condition in a line with a `known` finding gets no second."""
    if not rules.dialect.reasons_on_conditions:
        return []
    fitting, told = Fitting(rules), {fault.place.file_and_line for fault in known}
    idle = [fault for fault in check_conditions(rules, fitting) if fault.place.file_and_line not in told]
    return [*idle, *check_coverage(rules, fitting), *check_handovers(rules)]
