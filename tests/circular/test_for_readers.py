"""What a reader needs beside true sentences: citations of the day, order, and pages that stand alone."""

import io
from pathlib import Path

import docx
import pytest

from ecrules import EcrulesError
from ecrules.circular.writers import render
from ecrules.job_files import open_job
from tests.editions import week
from tests.edits.bundled import block, edited, job, said, stated
from tests.support import ISIN, example

OLD_OPTIONS = 'provision options "2.6.10.1"\n  except in delisting'


def test_a_section_and_a_paragraph_may_depend_on_the_date():
    rules = edited(
        (OLD_OPTIONS, f'{OLD_OPTIONS}\n  before 2028-01-01\n\nprovision options "2.7.1"\n  from 2028-01-01'),
        (
            'cite futures "(2)", dividend_futures "(2)", options "(2)"',
            'cite futures "(9)"\n    from 2028-01-01\n    certainty stated\n'
            '  cite futures "(2)"\n    before 2028-01-01\n    certainty stated\n'
            '  cite dividend_futures "(2)", options "(2)"',
        ),
    )
    earlier, later = (said(job(rules, day)) for day in ("2027-12-30", "2028-01-04"))
    assert "1.6.7 (2)" in earlier and "2.6.10.1 (2)" in earlier and "2.7.1" not in earlier
    assert "1.6.7 (9)" in later and "2.7.1 (2)" in later and "2.6.10.1" not in later


def test_two_numbers_for_one_day_are_refused():
    with pytest.raises(EcrulesError, match="'futures' is declared twice"):
        edited(block('provision futures "1.7.1"', "from 2028-01-01"))


def test_an_inferred_number_is_marked_where_it_stands():
    assert "1.6.7 (2), 1.14.8 (2) [unbestätigt], 2.6.10.1 (2)" in said(job(edited(), "2017-02-14"))


def test_the_usual_rules_stand_before_all_on_each_sort_of_series():
    text = said(job(edited()))
    beginnings = [
        "Die Basispreise der",
        "Die Kontraktgröße wird",
        "Die Versionsnummer der",
        "TES Flexible Options",
    ]
    positions = [text.index(each) for each in (*beginnings, "(LEPOs) bleiben", "Bei LEPOs wird")]
    assert positions == sorted(positions)


def test_the_way_of_rounding_is_said_once_after_the_first_rounded_figure():
    text = said(job(edited()))
    assert text.count("kaufmännisch") == 1 and "R = S2 / S1 Gerundet wird stets kaufmännisch" in text
    published = said(job(edited(), terms="r_factor = 0.95\nclosing_price = 50"), "result")
    assert published.count("kaufmännisch") == 1 and "Kontraktgröße alt) Gerundet wird" in published


def test_an_unrounded_figure_states_its_limits():
    fee = block("figure fee : price", 'de "die Gebühr"', 'en "fee"')
    rules = edited(fee, stated("clause fee", "for option", "set fee = min(strike - 1, 5)"))
    assert "Der Wert beträgt höchstens EUR 5,00." in said(job(rules))


def test_options_stand_first_in_a_table_of_products():
    lines = open_job(*example("isin-change"), None).document().lines()
    assert [line.split()[0] for line in lines if f"| {ISIN} | XS" in line] == ["MUS", "MUSF", "M2US"]


def test_the_factor_stands_out():
    document = job(edited()).document("result")
    rows = [row for table in docx.Document(io.BytesIO(render(document, "docx"))).tables for row in table.rows]
    bold = [
        row.cells[0].text for row in rows if len(row.cells) == 2 and row.cells[1].paragraphs[0].runs[0].bold
    ]
    assert [label for label in bold if "Basispreis" not in label] == ["R-Faktor"]


def test_each_page_of_a_long_table_names_its_series():
    pypdf = pytest.importorskip("pypdf")
    series = [f"MUS,option,{ISIN},2099-12-18,C,{strike}.00,0,100,,1,no,no" for strike in range(20, 320)]
    document = job(edited(), series=series).document("result")
    pages = [page.extract_text() for page in pypdf.PdfReader(io.BytesIO(render(document, "pdf"))).pages]
    with_strikes = [" ".join(page.split()) for page in pages if page.count(",00") > 20]
    assert len(with_strikes) > 1 and all("MUS, Versionsnummer 0 (neu: 1):" in page for page in with_strikes)
    (table,) = (
        each for each in docx.Document(io.BytesIO(render(document, "docx"))).tables if len(each.rows) > 50
    )
    assert table.rows[0].cells[0].text.startswith("MUS") and "tblHeader" in table.rows[0]._tr.xml


@pytest.mark.usefixtures("without_pdf")
def test_an_update_states_each_measure_during_an_offer_in_the_kinds_own_words():
    head = week.EVENT.partition("held")[0].replace("rights_issue", "cash_takeover")
    week.start(f'{head}bidder = "Nord SE"\noffer_price = 50\n')
    week.issued()
    week.approved(1)
    week.edit("ex_date = 2099-04-28", "ex_date = 2099-04-29")
    week.edit("[terms]\n", "[terms]\nno_exercise_from = 2099-04-22\nsuspended_from = 2099-04-23\n")
    assert "update" in week.issued()
    text = " ".join(Path("x.editions/002/update.de.txt").read_text("utf-8").split())
    assert "Ausübungssperre ab – 22. April 2099" in text and "Handel ausgesetzt ab – 23. April 2099" in text
    assert "Ab dem 22. April 2099 können die Optionen MUS nicht ausgeübt werden." in text
    assert "Wirksamkeitsdatum 28. April 2099 29. April 2099" in text and "Ex-Tag" not in text


def issue_a_repayment_with_two_factors(terms):
    week.start(week.EVENT.partition("held")[0].replace("rights_issue", "capital_repayment") + terms)
    week.edit("MUSF,future", "TMUS,total_return_future", "series.csv")
    week.issued()


@pytest.mark.usefixtures("without_pdf")
def test_an_update_gives_each_factor_and_each_amounts_former_currency():
    issue_a_repayment_with_two_factors(
        'repayment = 2\npayment_currency = "USD"\nshares_before = 20\nshares_after = 19\n'
    )
    week.edit(
        'repayment = 2\npayment_currency = "USD"\nshares_before = 20', "repayment = 3\nshares_before = 38"
    )
    week.issued()
    text = " ".join(Path("x.editions/002/update.de.txt").read_text("utf-8").split())
    assert "Kapitalrückzahlung USD 2,00 EUR 3,00" in text
    assert "R-Faktor für Equity Total Return Futures 1,05263158 2,00000000" in text
    assert week.ecrules("verify", "x.editions/002", "--replay").exit_code == 0


@pytest.mark.usefixtures("without_pdf")
def test_a_correction_says_which_factor_stays():
    issue_a_repayment_with_two_factors(
        "repayment = 2\nshares_before = 20\nshares_after = 19\nclosing_price = 40\n"
    )
    week.edit("closing_price = 40", "closing_price = 41")
    week.issued()
    text = " ".join(Path("x.editions/002/correction.de.txt").read_text("utf-8").split())
    assert "Für Equity Total Return Futures gilt unverändert 1,05263158." in text
