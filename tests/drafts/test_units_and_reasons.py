"""A number in a sentence is the one that is calculated with, and a workbook has the circular's words."""

import pytest

from ecrules.pack.labelled import Labelled
from tests.drafts.small import circular, clause, exemption, job, small, squeezed

RATE = 'let fee_rate = 5%\n  de "der Gebührensatz"\n  en "fee rate"'
SURCHARGE = 'figure surcharge : number\n  de "der Zuschlag"\n  en "surcharge"'


def test_a_number_beside_a_percentage_keeps_its_own_value():
    rules = small(RATE, SURCHARGE, clause("surcharge", "for future", "set surcharge = fee_rate + 0.01"))
    assert "0.06" in job(rules).adjustments["surcharge"]
    assert "Summe aus dem Gebührensatz und 1 %" in squeezed(circular(rules))


@pytest.mark.parametrize(
    ("limit", "said"), [("0.02", "über 2 %"), ("2%", "über 2 %"), ("0.025", "über 2,5 %")]
)
def test_a_limit_on_a_percentage_keeps_its_own_value(limit, said):
    rule = clause("surcharge", "for future", f"when fee_rate > {limit}", "set surcharge = 1")
    assert said in squeezed(circular(small(RATE, SURCHARGE, rule)))


def test_a_placeholder_in_a_reason_is_filled_in_the_workbook():
    words = (
        'de "Wenn {{ condition }}, entfällt die Anpassung.", reason "auf Wunsch der {{ company }}"',
        'en "If {{ condition }}, nothing is adjusted.", reason "at the request of {{ company }}"',
    )
    rules = small(exemption("minis", "when mini", *words, "claims nothing"))
    lines = [line.value for line in Labelled(job(rules), "de").product_lines()]
    assert any("auf Wunsch der Muster AG" in line for line in lines), lines
