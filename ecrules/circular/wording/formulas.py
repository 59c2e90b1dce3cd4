"""Words a formula in two ways: typeset with its signs (`math`), or as a noun in a sentence (`operand`).

An operand that is itself a calculation has no grammar, and says so by `fits_a_sentence`. The sentence around
it then gives way to a displayed formula.
"""

from attrs import evolve

from ecrules.circular.statements import sayings as s
from ecrules.circular.statements.values import Thing
from ecrules.circular.tree import Math, Shape
from ecrules.circular.wording.speaker import Speaker
from ecrules.language.model.expressions import DAY_SHIFTS, Op, Period, Sort
from ecrules.language.model.functions import FUNCTIONS
from ecrules.language.model.templates import Shown
from ecrules.speech.base import Noun

_SIGNS = {Op.PLUS: "+", Op.MINUS: "−", Op.TIMES: "×"}


def _word(text: str) -> Math:
    return Math(Shape.WORD, text)


def _sign(text: str) -> Math:
    return Math(Shape.SIGN, text)


def _row(*parts: Math) -> Math:
    return Math(Shape.ROW, parts=parts)


def _bracketed(part: Math) -> Math:
    return Math(Shape.BRACKETS, parts=(part,))


def equation(left: str, right: Math) -> Math:
    return _row(_word(left), _sign("="), right)


def math(speaker: Speaker, term: s.Term) -> Math:
    match term:
        case s.Named():
            return _word(term.step or speaker.noun(term.thing).label)
        case s.Written(own=value) if value.measure.sort is Sort.NUMBER:
            return Math(Shape.NUMBER, speaker.text(evolve(value, in_table=value.measure.currency is None)))
        case s.Written(own=value):
            return _word(speaker.text(value))
        case s.RoundedTerm():
            inner = math(speaker, term.value)
            if isinstance(term.value, s.Operated):
                inner = _bracketed(inner)
            return _bracketed(_row(inner, _word(f"({speaker.text(term.rounding)})")))
        case s.GroupValue():
            return _word(_group_value(speaker, term).bare)
        case s.ConditionTerm():
            return _word(speaker.text(s.IfClause(term.scope)))
        case s.Operated():
            return _operation(speaker, term)


def _inner(speaker: Speaker, term: s.Term, least_binding: int = 0) -> Math:
    needs_brackets = isinstance(term, s.Operated) and term.binding < least_binding
    return _bracketed(math(speaker, term)) if needs_brackets else math(speaker, term)


def _operation(speaker: Speaker, term: s.Operated) -> Math:
    if term.operator in FUNCTIONS:
        name = speaker.say(FUNCTIONS[term.operator].phrases.in_a_formula)
        return _row(_word(name), _arguments(speaker, term))
    if term.operator in DAY_SHIFTS:
        return _word(_day(speaker, term).bare)
    match term.operator, term.operands:
        case Op.DIVIDED, (above, below):
            return Math(Shape.FRACTION, parts=(math(speaker, above), math(speaker, below)))
        case Op.NEGATIVE, (value,):
            return _row(_sign(_SIGNS[Op.MINUS]), _inner(speaker, value, term.binding))
        case Op.IF, (condition, then, otherwise):
            choice = speaker.say("choose", condition=str(math(speaker, condition)))
            return _row(_inner(speaker, then, 1), _word(choice), math(speaker, otherwise))
        case Op.OTHERWISE, (first, second):
            return _row(_inner(speaker, first, 1), _word(speaker.say("otherwise")), math(speaker, second))
    return _with_a_sign(speaker, term)


def _with_a_sign(speaker: Speaker, term: s.Operated) -> Math:
    first, second = term.operands
    # a − (b + c) needs the brackets that a + (b + c) can do without.
    right = _inner(speaker, second, term.binding + 1 if term.operator is Op.MINUS else term.binding)
    if speaker.dialect.tidies_formulas and str(right).startswith(_SIGNS[Op.MINUS]):
        right = _bracketed(right)
    return _row(_inner(speaker, first, term.binding), _sign(_SIGNS[term.operator]), right)


def _arguments(speaker: Speaker, term: s.Operated) -> Math:
    parts: list[Math] = []
    for argument in term.operands:
        if parts:
            parts.append(Math(Shape.SEPARATOR, ";"))  # A comma may be the decimal mark.
        parts.append(math(speaker, argument))
    return _bracketed(_row(*parts))


def operand(speaker: Speaker, term: s.Term) -> Noun:
    match term:
        case s.Named():
            return Noun.fixed(term.step, fits_a_sentence=False) if term.step else speaker.noun(term.thing)
        case s.Written():
            return _written(speaker, term)
        case s.GroupValue():
            return _group_value(speaker, term)
        case s.Operated() if term.operator in DAY_SHIFTS:
            return _day(speaker, term)
        case s.Operated() if term.operator in FUNCTIONS:
            return _call(speaker, term)
    return _share(speaker, term) or Noun.fixed(str(math(speaker, term)), fits_a_sentence=False)


def market_of(term: s.Term) -> Thing | None:
    """The market that a written code stands for, if it has words."""
    if not (isinstance(term, s.Written) and term.in_context.measure.names_markets):
        return None
    return term.in_context.measure.thing_for(term.in_context.text)


def _written(speaker: Speaker, term: s.Written) -> Noun:
    text, sort = speaker.text(term.in_context), term.own.measure.sort
    if market := market_of(term):
        return speaker.noun(market)
    if sort is Sort.DATE:
        dative, accusative = speaker.say("the_day", day=text), speaker.say("to_the_day", day=text)
        return evolve(Noun.fixed(text), dative=dative, accusative=accusative)
    return Noun.fixed(speaker.say("quoted", text=text) if sort is Sort.TEXT else text)


def _call(speaker: Speaker, term: s.Operated) -> Noun:
    phrases = FUNCTIONS[term.operator].phrases
    phrase = phrases.as_a_noun_for_dates if term.sort is Sort.DATE else phrases.as_a_noun
    text = speaker.say(phrase, values=_arguments(speaker, term))
    return evolve(speaker.grammar.noun(text, {}), fits_a_sentence=False)


def _share(speaker: Speaker, term: s.Term) -> Noun | None:
    """'5 % of the closing price', if that is what a product says."""
    if not (isinstance(term, s.Operated) and term.operator is Op.TIMES):
        return None
    for rate, whole in (term.operands, term.operands[::-1]):
        is_a_rate = isinstance(rate, s.Written) and rate.own.measure.is_percent
        if is_a_rate and isinstance(whole, s.Named) and speaker.noun(whole).fits_a_sentence:
            return Noun.fixed(speaker.say("percent_of", percent=speaker.noun(rate), a=speaker.noun(whole)))
    return None


def counted_from(speaker: Speaker, term: s.Operated) -> str:
    """Such as 'six months after the ex-day'."""
    (day, count), (period, is_forward) = term.operands, DAY_SHIFTS[term.operator]
    digits, word = term.known_days or speaker.say("quoted", text=math(speaker, count)), ""
    if digits.isdigit() and int(digits) < len(speaker.grammar.small_numbers):
        word = speaker.grammar.spelt(int(digits))
    span = speaker.say(
        f"span_of_{period.replace(' ', '_')}s", count=Shown(lambda: digits, True, digits == "1", word)
    )
    return speaker.say("span_after" if is_forward else "span_before", count=span, a=speaker.noun(day))


def _day(speaker: Speaker, term: s.Operated) -> Noun:
    day, count = term.operands
    period, is_forward = DAY_SHIFTS[term.operator]
    if period is not Period.TRADING_DAY:
        return speaker.grammar.noun(speaker.say("counted_day", when=counted_from(speaker, term)), {})
    direction = "after" if is_forward else "before"
    if term.known_days.isdigit() and int(term.known_days) > 0:
        phrase, days = f"nth_day_{direction}", speaker.grammar.ordinal(int(term.known_days))
    else:
        phrase, days = (
            f"days_{direction}",
            term.known_days or speaker.say("quoted", text=math(speaker, count)),
        )
    return speaker.grammar.noun(speaker.say(phrase, count=days, a=speaker.noun(day)), {})


def _group_value(speaker: Speaker, term: s.GroupValue) -> Noun:
    if isinstance(term.value, s.Named):
        what = speaker.noun(term.value.thing.in_plural)
    else:
        value = math(speaker, term.value)
        what = Noun.fixed(str(value if value.kind is Shape.BRACKETS else _bracketed(value)))
    text = speaker.say(term.function, what.is_plural, what=what)
    if term.per:
        text = speaker.say("per", what=text, column=speaker.joined(term.per))
    if term.spans_products:
        text = speaker.say("across_the_share", what=text)
    if term.where:
        text = speaker.say("among", what=text, condition=speaker.text(s.IfClause(term.where)))
    return evolve(speaker.grammar.noun(text, {}), fits_a_sentence=False)
