"""A small rulebook of the tests' own, with the default phrases. Each test adds the rules that it is about."""

from pathlib import Path

import pytest

from ecrules import EcrulesError
from ecrules.api import Adjustment, Draft
from ecrules.job_files import open_job
from ecrules.language.loading.compiling import compile_rules, parse_file
from ecrules.language.model.rule_text import rule_text
from ecrules.language.syntax.formatter import format_rules
from ecrules.testing.mutants import mutants as all_mutants
from tests.support import ISIN, event, inventory

BASE = """\
language 2
languages de, en

contract option
  de "die Option", plural "die Optionen"
  en "option", plural "options"

contract future
  de "der Future", plural "Futures"
  en "future", plural "futures"

column product : text, identifies series
  de "das Produkt"
  en "product"

column type : contract
  de "die Kontraktart"
  en "contract type"

column underlying_isin : isin
  de "die ISIN"
  en "ISIN"

column expiry : date
  de "der Verfall"
  en "expiry"

column strike : price, at least 0
  de "der Basispreis"
  en "strike price"

column size : shares, above 0
  de "die Kontraktgröße"
  en "contract size"

column lots : whole, optional
  de "die Stückzahl"
  en "number of lots"

factor R as r_factor
  de "der Faktor"
  en "factor"
  round half up to 4 places

document circular
  claims nothing
  de "Mitteilung"
  en "Notice"
  show factor
  show clauses
  show actions

document result
  claims nothing
  de "Ergebnis"
  en "Result"
  show factor

event split
  de "Aktiensplit"
  en "Split"
  term ratio : number, above 0
    de "das Verhältnis"
    en "ratio"
  factor R = 1 / ratio
    certainty stated
"""
SERIES = {
    "product": "MUS",
    "type": "option",
    "underlying_isin": ISIN,
    "expiry": "2030-12-20",
    "strike": "40.00",
    "size": "100",
}
CENTS = "round half up to 2 places"


def clause(*lines, name="own"):
    return "\n  ".join([f"\nclause {name}", *lines, "certainty stated\n"])


def halving(*scope):
    return clause(*scope, "set strike = strike * R", CENTS, name="halving")


def column(name, type, de="der Tick", en="tick"):
    return f'\ncolumn {name} : {type}\n  de "{de}"\n  en "{en}"\n'


def figure(type, *lines):
    """The figure 'x', and a clause for it."""
    return f'\nfigure x : {type}\n  de "der Wert"\n  en "value"\n' + clause(*lines)


def rulebook(text):
    """The text may go on with the kind 'split', whose block is the last."""
    return compile_rules({"house.ecr": BASE + text}, Path("rules"), "rules/")


def job(text, /, ex_date="2024-06-14", head="", ratio=2, **columns):
    """A split, so R is 0.5. Each column is a list with a value for each series."""
    count = max(map(len, columns.values()), default=1)
    cells = {name: [value] * count for name, value in SERIES.items()} | columns
    if "product" not in columns:
        cells["product"] = [f"MUS{number}" for number in range(count)]
    rows = [",".join(map(str, row)) for row in zip(*cells.values(), strict=True)]
    files = event(f"ratio = {ratio}", "split", ex_date, head), inventory(*rows, header=",".join(cells))
    return open_job(*files, rulebook(text))


def results(name, text, **given):
    return job(text, **given).adjustments[name]


def warnings(text, **given):
    """The codes of a run's warnings."""
    return [each.code for each in Adjustment(job(text, **given)).warnings]


def said(text, language, **given):
    """The circular on one line."""
    return " ".join(Draft(job(text, **given), language).text.split())


def explained(text, **given):
    return " ".join(str(job(text, **given).explanation()).split())


def _only_error(attempt):
    with pytest.raises(EcrulesError) as caught:
        attempt()
    (error,) = [each for each in caught.value.diagnostics if each.is_error]
    return error


def fault(text):
    """The one error that loading finds."""
    return _only_error(lambda: rulebook(text))


def refused(text, **given):
    """The one error of a run, under rules that load."""
    rulebook(text)
    return _only_error(lambda: job(text, **given).adjustments)


def mutated(text, **given):
    """What the lines of the text become in its mutants. Each of these works, or is refused with a message."""
    lines = set()
    for mutant in all_mutants(rulebook(text)):
        changed = mutant.apply(BASE + text)
        assert changed != BASE + text, mutant.name
        if changed.startswith(BASE):
            own = changed.removeprefix(BASE)
            try:
                mutant_job = job(own, **given)
                assert mutant_job.adjustments
                assert mutant_job.document()
            except EcrulesError as error:
                # A mutant that cannot be read would pass for one that the tests have noticed.
                assert not [each for each in error.diagnostics if each.code < "E2"], mutant.name
            lines |= _lines(own) - _lines(text)
    return lines


def _lines(text):
    return {" ".join(line.split()) for line in text.split("\n")}


def nodes(text):
    parsed = parse_file("a.ecr", text)
    assert not parsed.faults
    return parsed.nodes


def assert_tidy(text):
    """The text is in the one layout, and fmt brings it back there."""
    assert format_rules(text) == text
    assert format_rules(text.replace(" ", "  ") if '"' not in text else text.replace("\n ", "\n   ")) == text


def assert_round_trips(formula):
    """Both fmt and rule_text write the formula as it is given."""
    text = f"let x = {formula}\n"
    assert_tidy(text)
    assert rule_text(nodes(text)[0].formula) == formula
