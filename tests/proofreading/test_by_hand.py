"""Texts that no draft has shaped."""

import json
import re

import docx
import pytest
from pypdf import PdfWriter

import ecrules as api
from tests.editions.week import edit
from tests.support import ROOT, ecrules, example, write

NOTICE = """Kapitalerhöhung bei der Meyer Burger Technology AG (ISIN CH0108503795)

Ex-Tag ist der 20. März 2024. Auf 5 bestehende Aktien entfallen 28 neue Aktien zum Bezugspreis von CHF 0,01.
Betroffen sind die Option MBTN und der Future MBTF. Grundlage ist Ziffer 2.6.10.1 (3).
Der R-Faktor beträgt 0,37598204.

Optionen

Wir multiplizieren nichts von Hand. Die Ausübungspreise werden mit dem R-Faktor multipliziert.
Die Kontraktgröße wird durch den R-Faktor geteilt und auf vier Dezimalstellen auf- oder abgerundet.
Die Kontraktgröße steigt von 100 auf 265,9702.
Neue Serien haben die Standardkontraktgröße 100. Alle Größen nennt der Report RPTTA711.
"""


def report(text, **options):
    return api.proofread(write("notice.txt", text), *example(), **options)


def found(text, severity="error", **options):
    return [each for each in report(text, **options).findings if each.severity == severity]


def test_a_right_notice_has_no_error_and_says_what_it_did_not_understand():
    result = report(NOTICE + "Die Hotline ist 17 Tage lang besetzt.\n")
    assert not result.has_errors and result.checked["numbers"] >= 6
    assert "Die Hotline ist 17 Tage lang besetzt." in result.not_understood


@pytest.mark.parametrize(
    ("right", "wrong", "told"),
    [
        ("Meyer Burger Technology AG", "Autoneum Holding AG", "Meyer Burger"),
        ("CH0108503795", "CH0127480363", "CH0108503795"),
        ("20. März", "21. März", "20. März 2024"),
        ("28 neue", "27 neue", "28"),
        ("CHF 0,01", "CHF 0,03", "0,01"),
        ("CHF 0,01", "EUR 0,01", "CHF"),
        ("Future MBTF", "Future AUTF", "MBTF"),
        ("2.6.10.1 (3)", "2.6.10 (3)", "2.6.10.1"),
        ("0,37598204", "0,3759820", "0,37598204"),
        ("R-Faktor multipliziert", "R-Faktor dividiert", "multiplied"),
        ("auf vier", "auf drei", "options.ecr"),
        ("265,9702", "265,9720", "265,9702"),
        ("Standardkontraktgröße 100", "Standardkontraktgröße 10", "100"),
        ("Option MBTN", "Option MBTF", "has the type future"),
        ("RPTTA711", "RPTTA717", "RPTTA711"),
    ],
)
def test_a_wrong_fact_is_quoted_with_the_right_value(right, wrong, told):
    (error,) = found(NOTICE.replace(right, wrong))
    assert wrong in error.quote and told in error.message


@pytest.mark.parametrize(
    ("written", "alike"),
    [
        ("von 100 auf", "von 100,0000 auf"),
        ("auf vier", "auf 4"),
        ("mit dem R-Faktor multipliziert", "durch knapp drei geteilt"),
        ("ist der 20.", "ist Mittwoch, der 20."),
        ("Ausübungspreise werden", "Ausübungs-\npreise\nwerden"),
        ("20. März 2024", "20.03.2024"),
    ],
)
def test_another_spelling_is_no_error(written, alike):
    assert not found(NOTICE.replace(written, alike))


def test_strikes_without_a_decimal_point():
    row = next(each for each in api.adjust(*example()).rows() if each["strike"] != each["new_strike"])
    old, new = (int(row[name] * 100) for name in ("strike", "new_strike"))
    versions = row["version"], row["new_version"]
    assert not found(f"{NOTICE}\n{old} {versions[0]} -> {new} {versions[1]}\n")
    assert found(f"{NOTICE}\n{old} {versions[0]} -> {new + 1} {versions[1]}\n")


def test_a_superseded_value_in_an_update_is_no_error():
    assert not found("Aktualisierung\n\nDer Bezugspreis beträgt CHF 0,01 statt bisher CHF 0,03.\n")
    assert found("Aktualisierung\n\nDer Bezugspreis beträgt CHF 0,03.\n")
    assert found("Aktualisierung\n\nDer Bezugspreis beträgt nun CHF 0,03 statt CHF 0,01.\n")


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        (
            "Wir multiplizieren die Basispreise mit R und teilen die Kontraktgröße durch R.",
            "Wir teilen die Basispreise durch R.",
        ),
        (
            "Der Ex-Tag wurde vom 18. März 2024 auf den 20. März 2024 verschoben.",
            "Der Ex-Tag wurde vom 18. März 2024 auf den 21. März 2024 verschoben.",
        ),
        ("Daraus folgt R = 0,4690 / 1,2474 = 0,37598204.", "Daraus folgt R = 0,4690 / 1,2474 = 0,38."),
        (
            "Optionen MBTN\n\nDie neue Kontraktgröße beträgt 265,9702.",
            "Futures MBTF\n\nDie neue Kontraktgröße beträgt 265,9702.",
        ),
    ],
)
def test_plain_prose(right, wrong):
    assert not found(f"{NOTICE}\n{right}\n") and found(f"{NOTICE}\n{wrong}\n")


def test_a_table_is_read_by_its_header():
    table = "Basispreis alt | Version alt | Basispreis neu | Version neu | Kontraktgröße neu\n"
    table += "0,53 | 1 | 0,20 | 2 | 300,5471\n"
    assert not found(f"{NOTICE}\n{table}")
    (error,) = found(f"{NOTICE}\n{table.replace('300,5471', '265,9702')}")
    assert "should be 300,5471" in error.message


def test_another_kind_in_the_header_is_an_error():
    assert "Bezugsrecht" in found(f"Kapitalmaßnahme   Sonderdividende\n\n{NOTICE}")[0].message


@pytest.mark.parametrize(
    ("slip", "told"),
    [
        ("Die Orders verfallen am Abend. Die Orders verfallen am Abend.", "twice"),
        ("Der Handel wird eingestellt nach Frist eingestellt.", "'eingestellt' stands twice"),
        ("Dazu kommt 1 neue Aktien.", "singular"),
        ("Die Aktien werden im Verhältnis 5:28 ausgegeben.", "two ways"),
        ("Fragen beantwortet [Name].", "placeholder"),
    ],
)
def test_a_slip_of_language_is_a_note(slip, told):
    assert any(told in each.message for each in found(f"{NOTICE}{slip}\n", "note"))
    assert not any(told in each.message for each in found(NOTICE, "note"))


def test_a_missing_statement_is_a_note():
    assert any("LEPO" in each.quote for each in found(NOTICE, "note"))


def test_an_edited_rule_and_a_synonym_change_the_verdict(workspace):
    text = NOTICE.replace("Bezugspreis von CHF 0,01", "Zeichnungskurs 0,03")
    assert not found(text, rules=api.load_rules("rules"))
    edit('also "Bezugspreis,', 'also "Zeichnungskurs, Bezugspreis,', "rules/events/rights_issue.ecr")
    assert "0,01" in found(text, rules=api.load_rules("rules"))[0].message
    edit("round half up to 8 places\n\ncheck", "round half up to 6 places\n\ncheck", "rules/common.ecr")
    assert "0,375982" in found(NOTICE, rules=api.load_rules("rules"))[0].message


def test_the_command_reads_a_word_table_and_fails_on_an_error():
    word = docx.Document()
    word.add_paragraph("Die Gesellschaft erhöht ihr Kapital, und die Kontrakte werden angepasst.")
    for cell, text in zip(word.add_table(1, 2).rows[0].cells, ("R-Faktor", "0,37598205"), strict=True):
        cell.text = text
    word.save("notice.docx")
    result = ecrules("proofread", "notice.docx", *example(), "--json")
    first = json.loads(result.stdout)[0]
    assert result.exit_code == 1 and first["severity"] == "error" and "0,37598204" in first["message"]
    assert ecrules("proofread", write("right.txt", NOTICE), *example()).exit_code == 0


def test_a_scan_is_refused_as_such():
    pdf = PdfWriter()
    pdf.add_blank_page(595, 842)
    pdf.write("scan.pdf")
    result = ecrules("proofread", "scan.pdf", *example())
    assert result.exit_code == 1 and "E830" in result.stderr and "scan" in result.stderr.partition("E830")[2]


def test_the_finding_in_the_readme():
    shown = re.search(r'^error: .*\n  "(.*)"$', (ROOT / "README.md").read_text("utf-8"), re.MULTILINE)
    assert ecrules("proofread", write("notice.txt", shown[1]), *example()).stdout.startswith(shown[0])
