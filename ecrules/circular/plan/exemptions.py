"""The passages about what is not adjusted, and why."""

from collections.abc import Sequence

from ecrules.circular.facts.exemptions import decided_reasons, exempt, exempt_at_the_close, exempts_the_event
from ecrules.circular.facts.logic import junction
from ecrules.circular.plan.calculations import Calculations
from ecrules.circular.plan.marks import doubt_marks, outdated_marks
from ecrules.circular.plan.planning import Planning, Slot
from ecrules.circular.plan.tables import series_table
from ecrules.circular.plan.terms import Terms
from ecrules.circular.plan.texts import authored, filled
from ecrules.circular.statements import sayings as s
from ecrules.circular.statements.blocks import Planned, passage
from ecrules.circular.tree import Claim
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import YES, Expression, Op
from ecrules.language.model.namespace import STATUS
from ecrules.language.model.rulebook import PRODUCT
from ecrules.language.ties.authored_texts import states_its_scope
from ecrules.language.types.inference import EVENT


def _passage(
    planning: Planning,
    exemption: d.Exemption,
    types: Sequence[str],
    sentences: Sequence[s.Saying],
    shown: Sequence[Expression] = (),
) -> list[Planned]:
    """With the exemption's marks, and the definitions that the `shown` conditions need."""
    calculations = Calculations(planning)
    marks = doubt_marks(planning, [exemption], types) + outdated_marks(planning, [exemption], types)
    return passage(
        [*sentences, *calculations.definitions(*shown)],
        exemption.place,
        claim=Claim.about([STATUS], types),
        marks=marks,
        uses=calculations.formulas.names_behind(*shown),
    )


def _as_a_fact(planning: Planning, exemption: d.Exemption, types: Sequence[str], reason: s.Scope) -> s.Saying:
    if not exempts_the_event(planning.facts, exemption):
        opening = s.opening(s.Scope(s.ALWAYS, planning.names.types(types)))
        return s.phrase("exempt_because", opening=opening, condition=s.IfClause(reason))
    phrase = "was_not_adjusted_because" if planning.purpose.is_result else "not_adjusted_because"
    return s.phrase(phrase, condition=s.IfClause(reason))


def exemption_as_a_rule(
    planning: Planning, exemption: d.Exemption, types: Sequence[str], at_hand: Sequence[str]
) -> list[Planned]:
    """As an announcement states it: as a condition, or as a fact once the event decides it."""
    calculations = Calculations(planning)
    terms, condition = calculations.terms, calculations.formulas.shown(exemption.scope.condition or YES)
    because, decided = calculations.because(decided_reasons(planning.facts, exemption))
    is_met = condition == YES and bool(decided)
    is_unconditional = condition == YES and not decided
    named = types if len(types) < len(at_hand) or is_unconditional else ()
    known = exempt_at_the_close(planning.facts, exemption, types)
    concerned = s.phrase("concerns", len(known) > 1, products=s.Nouns(tuple(known))) if known else ""
    if exemption.words:
        whole = junction(Op.AND, [*decided, condition])
        text = authored(
            planning, exemption, own={"condition": Slot(lambda: s.IfClause(terms.scope(whole, named)))}
        )
        if states_its_scope(exemption):
            return _passage(planning, exemption, types, [text, concerned])
        sentences = [text, s.phrase("condition_met") if is_met else "", concerned]
        return _passage(planning, exemption, types, sentences, [whole])
    if is_met:
        fact = _as_a_fact(planning, exemption, types, terms.scope(junction(Op.AND, decided)))
        return _passage(planning, exemption, types, [s.capitalised(fact)], decided)
    is_about_some = (
        bool(named) or planning.context.typed(planning.context.condition(exemption)).level != EVENT
    )
    rule = s.ExemptIf(terms.scope(condition, named), is_about_some and planning.dialect.avoids_two_readings)
    return _passage(
        planning, exemption, types, [s.capitalised(rule), because, concerned], [condition, *decided]
    )


def _condition_slot(planning: Planning, exemption: d.Exemption) -> dict[str, Slot]:
    def condition() -> s.Saying:
        terms = Terms(planning)
        return s.IfClause(terms.scope(terms.formulas.undecided(exemption.scope.condition or YES)))

    return {"condition": Slot(condition)}


def short_reason(planning: Planning, exemption: d.Exemption) -> s.Saying | None:
    """Such as 'for lack of open interest', if the exemption has one."""
    wording = exemption.wording(planning.purpose.language)
    text = wording and wording.form("reason")
    return filled(planning, text, own=_condition_slot(planning, exemption)) if text else None


def exemption_as_applied(
    planning: Planning, exemption: d.Exemption, types: Sequence[str], with_whole_products: bool = True
) -> list[Planned]:
    """As a result notice states it: the products that were left alone, and single series of others."""
    products, single_rows = exempt(planning.facts, exemption, types)
    products = products if with_whole_products else []
    if not (products or single_rows):
        return []
    if exempts_the_event(planning.facts, exemption):
        return exemption_as_a_rule(planning, exemption, types, types)
    own = [name for name in types if name in planning.rules.types_of(exemption)]
    reason, said = short_reason(planning, exemption), list[s.Saying]()
    wording = exemption.wording(planning.purpose.language)
    has_own_words = planning.dialect.speaks_plainly and wording and wording.form("past")
    if products and has_own_words and not single_rows:
        rows = [row for row, product in enumerate(planning.table.columns[PRODUCT]) if product in products]
        return _passage(
            planning,
            exemption,
            own,
            [authored(planning, exemption, rows, _condition_slot(planning, exemption))],
        )
    if products:
        codes = s.Nouns(tuple(products))
        said.append(s.phrase("exempt_products", len(products) > 1, products=codes, reason=reason or ""))
    if single_rows:
        said.append(s.phrase("exempt_series", reason=reason or ""))
    text = s.Spaced(tuple(said))
    if reason is None:
        # Without a reason of a few words, the rule itself is the reason.
        blocks = exemption_as_a_rule(planning, exemption, own, planning.table.types)
        blocks += passage([text], exemption.place)
    else:
        blocks = _passage(planning, exemption, own, [text])
    if single_rows:
        blocks.append(series_table(planning, single_rows, [], exemption.place))
    return blocks


def nothing_adjusted(planning: Planning) -> list[Planned]:
    """The statement that opens a notice without an adjustment. The rules that follow give the reasons."""
    routes = planning.facts.outcome.distinct_routes
    if any(
        exempts_the_event(planning.facts, exemption) for route in routes for exemption in route.exemptions
    ):
        return []
    said = [s.phrase("was_not_adjusted" if planning.purpose.is_result else "not_adjusted")]
    goes_without_saying = planning.dialect.tells_only_what_is_news and not planning.context.factor
    if not (goes_without_saying or any(route.exemptions or route.steps for route in routes)):
        said.append(s.phrase("no_rule"))
    return passage(said, planning.context.kind.place, claim=Claim.about([STATUS], planning.table.types))
