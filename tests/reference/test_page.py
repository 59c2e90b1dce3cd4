import re
from pathlib import Path

import pytest

from ecrules import load_rules
from tests.forms import test_another_exchange, test_bands, test_factor_by_type, test_like, test_trading_days
from tests.forms.house import BASE, CENTS, clause, figure, halving
from tests.release_1.support import lay_out, output, text
from tests.support import ecrules, refusal, snapshot, write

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
        (test_like.DIFFERING, "Contracts", "| weekly | weekly option | option |"),
        (test_like.DIFFERING, "own", "| Exception to | halving |"),
        (test_factor_by_type.RULES, "split", "For futures, the factor will be calculated as follows"),
        (test_trading_days.PAYMENT, "pay", "Payment is on the third trading day after the ex-date."),
        (figure("whole", "set x = sum(lots) per (product, expiry)"), "own", "per product and expiry"),
        (clause('set product = "NEU"'), "own", "will be set to “NEU”."),
        (clause("keep size"), "own", "will remain unchanged."),
        (halving('mention never because "it is internal"'), "halving", "| In drafts | left out |"),
        ("exemption small\n  when 0 < strike < 1\n", "small", "Certainty | unconfirmed"),
    ],
    ids=["bands", "like", "exception", "factor", "timing", "sum", "text", "keep", "unmentioned", "exemption"],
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
