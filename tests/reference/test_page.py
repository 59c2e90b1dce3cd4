import re
from pathlib import Path

import pytest

from ecrules import load_rules
from tests.forms import test_another_exchange, test_bands, test_factor_by_type, test_like, test_trading_days
from tests.forms.house import BASE, CENTS, clause, figure, halving
from tests.release_1.support import lay_out, output, text
from tests.support import ecrules, edit, refusal, snapshot, write

DOUBTS = "Reconstructed and unconfirmed rules"
FLOOR = """
let reform = 2027-01-01

clause floor
  for option from reform before 2030-01-01
  when strike > 10
  set strike = max(strike * R, 0.05)
  round half up to a multiple of 0.05
  source "House rule 7"
  certainty reconstructed
"""
ENDING = """
timing first = ex_date

action end
  at first
  only when adjusted
  gives status ended
  ends the series
  de "Der Handel endet {{ timing }}."
  en "Trading ends {{ timing }}."
"""


def page(rules):
    write("rules/house.ecr", BASE + rules)
    return output("doc")


def part(page, heading):
    """What stands under a heading, up to the next, on one line."""
    return " ".join(page.partition(f"# {heading}\n")[2].partition("\n#")[0].split())


def test_a_kind_has_its_terms_and_its_factor():
    kind = part(page(""), "split")
    assert "Aktiensplit / Split." in kind
    assert "| ratio | number | yes | ratio |" in kind
    assert "R = 1 / Verhältnis" in kind
    assert "R = 1 / ratio" in kind


def test_a_clause_has_its_sentences_source_certainty_and_dates():
    floor = part(page(FLOOR), "floor")
    assert "Bei Optionen mit einem Basispreis über 10,00 wird der Basispreis mit dem Faktor" in floor
    assert "rounded half up to a multiple of 0.05. Before rounding, a floor of 0.05 applies." in floor
    for fact in (
        "| Source | House rule 7 |",
        "| Certainty | reconstructed |",
        "| In force | from 2027-01-01, before 2030-01-01 |",
        "| Contract types | option |",
        "| File | house.ecr |",
    ):
        assert fact in floor


def test_only_doubtful_rules_are_listed_at_the_end():
    doubts = part(page(FLOOR + "clause guess\n  keep size\n" + figure("price", "set x = 1")), DOUBTS)
    assert re.findall(r"\| (\w+) \| (\w+) \|", doubts)[1:] == [
        ("floor", "reconstructed"),
        ("guess", "unconfirmed"),
    ]


def test_a_term_with_a_default_stays_in_the_formula():
    term = '  term cash : price, default 0\n    de "die Zuzahlung"\n    en "cash payment"\n'
    written = page(term + clause("set strike = strike * R - cash", CENTS))
    assert "| cash | price | no, default 0 | cash payment |" in part(written, "split")
    assert "− cash payment" in part(written, "own")


@pytest.mark.parametrize(
    ("rules", "heading", "expected"),
    [
        (test_bands.FEE, "own", "| above 50.00 | 1% |"),
        (test_bands.FEE, "interval", "| up to 10 | 2% | | up to 50 | 1.5% | | the rest | 1% |"),
        (test_trading_days.PAYMENT, "Timings", "| ex_date + 3 trading days |"),
        ('calendar\n  closed "12-24"\n', "Calendars", "| the exchange | | | 12-24 | |"),
        (
            halving() + clause("exception to halving", "round down to 1 place"),
            "own",
            "departs from halving, where the rounding is half up to 2 places.",
        ),
        (halving("mention for review"), "halving", "in the appendix for review"),
        (halving("except in split"), "halving", "| Not in | split |"),
        ("\nlet cut = 2\n  in split\n", "Shared names", "| cut | let | split | 2 |"),
        ('  alias "Teilung"\n', "split", "It is also called Teilung."),
        (
            ENDING,
            "end",
            "| Applies | only when adjusted | | Gives status | ended | | Ends the series | yes |",
        ),
        (test_like.DIFFERING, "Contracts", "| weekly | weekly option | option |"),
        (test_like.DIFFERING, "own", "| Exception to | halving |"),
        (test_factor_by_type.RULES, "split", "For futures, the factor will be calculated as follows"),
        (test_trading_days.PAYMENT, "pay", "Payment is on the third trading day after the ex-date."),
        (figure("whole", "set x = sum(lots) per (product, expiry)"), "own", "per product and expiry"),
        (clause('set product = "NEU"'), "own", "will be changed to “NEU”."),
        (clause("keep size"), "own", "will remain unchanged."),
        (halving('mention never because "it is internal"'), "halving", "| In drafts | left out |"),
        ("exemption small\n  when 0 < strike < 1\n", "small", "Certainty | unconfirmed"),
    ],
    ids=lambda value: value if value.isidentifier() else "",
)
def test_each_form_is_on_the_page(rules, heading, expected):
    assert expected in part(page(rules), heading)


def test_an_english_rulebook_without_a_factor():
    write("harbour/rules.ecr", test_another_exchange.RULES)
    written = output("doc", "harbour")
    assert "will be reduced by the dividend" in part(written, "strike")
    assert not re.search("eurex|factor|wird", written, re.IGNORECASE)


def test_the_bundled_rules_are_all_there():
    written, rules = output("doc"), load_rules()
    for name in (*rules.kinds, *rules.clauses, *rules.exemptions, *rules.actions):
        assert f"\n### {name}\n" in written
    for name in rules.clauses:
        assert "| Certainty |" in part(written.partition("\n## Clauses\n")[2], name)
    assert "{{" not in written


def test_a_workspace_of_release_1_with_its_own_rules():
    lay_out(Path())
    assert "| Source | House rule 13 |" in part(output("doc"), "abs")


def test_the_files_name_gives_the_format():
    written = page(FLOOR.replace("House rule 7", "<b>Rule</b> | 7"))
    assert r"| Source | \<b\>Rule\</b\> \| 7 |" in written
    assert output("doc", "-o", "page.md") == output("doc", "-o", "page.html") == ""
    assert text("page.md") == written
    assert "&lt;b&gt;Rule&lt;/b&gt; | 7" in text("page.html")
    assert "<math" in text("page.html")
    assert ecrules("doc", "-o", "page.pdf").exit_code == 2


def test_it_is_no_draft():
    assert not re.search("DRAFT|ENTWURF", page(FLOOR))


def test_rules_with_errors_give_no_page():
    write("rules/house.ecr", BASE + clause("set strike = nowhere"))
    before = snapshot(".")
    assert "E203" in refusal("doc", "-o", "page.md")
    assert snapshot(".") == before


def test_places_that_are_a_choice_are_said_for_each_case():
    rules = '\nlet cents = 1 if currency = "GBX" else 2\n'
    own = part(page(rules + clause("set strike = strike * R", "round half up to cents places")), "own")
    assert re.search("to two decimal places.*instead be rounded half up to one decimal place", own)


def test_a_flagged_text_is_marked_and_listed():
    write("rules/house.ecr", BASE + halving('de "Es wird halbiert."', 'en "It is halved."'))
    output("check")
    assert "to be checked" not in output("doc")
    edit("rules/house.ecr", "strike * R", "strike / R")
    written = output("doc")
    assert re.search(r"It is halved. \*\*.*to be checked", part(written, "halving"))
    assert "the clause halving has changed" in part(written, "Texts that may no longer be true")


def test_the_html_links_to_each_heading():
    output("doc", "-o", "page.html")
    links = re.findall('href="#(.+?)"', text("page.html"))
    assert "clauses" in links
    assert links == list(dict.fromkeys(re.findall('<h. id="(.+?)"', text("page.html"))))
