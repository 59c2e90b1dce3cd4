"""Works out new strike prices from the text of an English draft, and from nothing else.

It shares no code with ecrules. It knows English, school arithmetic and these conventions:

- A name without 'new' is the value before the adjustment.
- 'Up' is away from zero and 'down' towards it, as in a spreadsheet.
- Of two rules for one series, the one wins that says so, or else the one that asks strictly more of a series.
- A rule that gives only a rounding changes the rounding of the rule that would apply without it.

Where words can be taken in several ways it follows each, so it finds a set of figures for a series.
"""

import re
from itertools import permutations, product
from typing import NamedTuple

from tests.drafts.reader_arithmetic import implies, values, with_roundings
from tests.drafts.reader_grammar import OLD, Unreadable, compared, joined, one_of, understood

# A rough value is of no use for exact figures, and a name without 'new' is taken for the old value anyway.
ASIDES = r"the [a-z -]+ is about \S+|this refers to the values before the adjustment"


class Rule(NamedTuple):
    position: int
    condition: tuple
    formula: tuple | None
    roundings: tuple
    precedence: str = ""  # over what, in the draft's words


def cells(line):
    return re.split(r"\s{2,}", line.strip())


def table(lines):
    (heading, _), _, *rows = map(cells, lines)
    formula = ("no row",)
    for label, value in reversed(rows):
        if heading == "case":
            condition = one_of(understood("case", label))
        else:
            quantity = one_of(understood("formula", heading))
            (edges,) = understood("band", label)
            condition = joined("and", [compared(relation, quantity, bound) for relation, bound in edges])
        formula = ("if", condition, one_of(understood("formula", value)), formula)
    return formula


def passages(text):
    """Each sentence, with the formula or the table that it announces. A row of values counts as one."""
    found = []
    for block in text.lower().partition("==\n\n")[2].strip().split("\n\n"):
        lines = block.splitlines()
        if len(lines) > 1 and lines[1].startswith("---"):
            found[-1][1] = table(lines)
            continue
        for line in lines:
            if line.startswith("      "):
                found[-1][1] = one_of(understood("formula", line.partition(" = ")[2]))
            elif len(cells(line)) == 2:
                found.append(["the {} is {}".format(*cells(line)), None])
            else:
                found += [[each.rstrip(".:"), None] for each in re.split(r"(?<=\.) ", line.strip("• "))]
    return found


class Circular:
    def __init__(self, text):
        self.rules, self.meanings, self.reasons = [], {}, []
        self.adjusts_nothing = False
        for sentence, displayed in passages(text):
            if words := sentence.partition("this takes precedence over ")[2]:
                self.rules[-1] = self.rules[-1]._replace(precedence=words)
            elif words := sentence.partition("this applies because ")[2]:
                self.reasons.append(one_of(understood("condition", words)))
            elif sentence.startswith(("the contracts will not be adjusted", "no adjustment is provided for")):
                self.adjusts_nothing = True
            elif not re.fullmatch(ASIDES, sentence):
                self._note(understood("sentence", sentence), displayed)

    def _note(self, found, displayed):
        ((name, formula, roundings),) = {each[1:] for each in found}
        formula = displayed if formula == ("displayed",) else formula
        if name[1] in ("strike price", "strike prices"):
            condition = one_of(each[0] for each in found)
            self.rules.append(Rule(len(self.rules), condition, formula, roundings))
        else:
            # A name with a definition and a value has two readings, unless they agree.
            self.meanings.setdefault(name[1], []).append(with_roundings(formula, roundings))

    def _is_said_to_win(self, rule, other):
        if rule.precedence in ("", "the rules above"):
            return bool(rule.precedence) and other.position < rule.position
        # A list of descriptions is divided so that each one names a rule.
        named = [
            [[each for each in self.rules if self._describes(series, each)] for series in several]
            for several in understood("several_series", rule.precedence.removeprefix("the rule for "))
        ]
        if not (fitting := [each for each in named if all(each)]):
            raise Unreadable(f"there is no such rule: {rule.precedence}")
        return any(other in rules for each in fitting for rules in each)

    def _describes(self, series, rule):
        return implies(series, rule.condition) and implies(rule.condition, series)

    def _beats(self, rule, other):
        if self._is_said_to_win(rule, other):
            return True
        is_narrower = implies(rule.condition, other.condition) and not implies(
            other.condition, rule.condition
        )
        return is_narrower and not self._is_said_to_win(other, rule)

    def _winners(self, rules):
        """Where rules beat each other in a circle, nothing decides."""
        losers = [rule for rule, other in permutations(rules, 2) if self._beats(other, rule)]
        return [rule for rule in rules if rule not in losers] or rules

    def _calculations(self, rules):
        for rule in self._winners(rules):
            if rule.formula:
                yield with_roundings(rule.formula, rule.roundings)
                continue
            for usual in self._winners([each for each in rules if each.formula]):
                # Of two roundings, it may replace the last or both.
                for kept in (usual.roundings[:-1], ()):
                    yield with_roundings(usual.formula, kept + rule.roundings)

    def new_strikes(self, series):
        """Each new strike price that the text allows. `series` has its values under their English names."""
        known = {name: one_of(trees) for name, trees in self.meanings.items()}
        known |= {name: ("value", value) for name, value in series.items()}
        if self.adjusts_nothing:
            return values(OLD, known)
        if any(values(reason, known) != {True} for reason in self.reasons):
            raise Unreadable("the draft gives a reason that does not hold")
        elsewhere = [rule for rule in self.rules if rule.condition == ("elsewhere",)]
        rules = [rule for rule in self.rules if rule not in elsewhere]
        found = set()
        for answers in product(*(values(rule.condition, known) for rule in rules)):
            applying = [rule for rule, holds in zip(rules, answers, strict=True) if holds] or elsewhere
            if not applying:
                raise Unreadable("the draft says nothing about this series")
            for calculation in self._calculations(applying):
                found |= values(calculation, known)
        return found
