"""What a correction says, and the list of all series that is sent with it."""

import json
import shutil
from pathlib import Path

import docx
import openpyxl
import pypdf
import pytest

import ecrules as api
from ecrules.editions.final_files import final_files
from ecrules.pack.replay import replayed_job
from tests.support import ISIN, ROOT, ecrules

EVENT, INVENTORY = "event.toml", "inventory.csv"
PRICE_SENTENCES = (
    "Der Schlussauktionspreis betrug EUR 48,06, nicht EUR 48,60. "
    "Der R-Faktor lautet daher 0,95208688, nicht 0,95263158."
)


def edit(old, new, file=EVENT):
    text = Path(file).read_text("utf-8")
    assert old in text
    Path(file).write_text(text.replace(old, new), "utf-8")


def start(example="special-dividend"):
    shutil.copytree(ROOT / "examples" / example, ".", dirs_exist_ok=True)
    edit("[terms]", f'inventory = "{INVENTORY}"\n[terms]')


def issue():
    rules = api.load_rules("rules") if Path("rules").is_dir() else None
    return api.issue(EVENT, by="Issuer", rules=rules)


def send():
    """The folder of the next edition, which is approved."""
    return api.approve(issue(), by="Checker", accept_unconfirmed=True).folder


def flat(path):
    return " ".join(path.read_text("utf-8").split())


def sent(folder, ending):
    (path,) = (folder / "final").glob(f"*_{ending}")
    return path


def correction(*edits, language="de"):
    """Sends the result as it stands, and gives the text of the correction that the edits bring about."""
    send()
    for each in edits:
        edit(*each)
    return flat(sent(send(), f"correction.{language}.txt"))


def add_series(count):
    rows = (
        f"MUS,option,{ISIN},2027-09-17,C,{1000 + n}.00,0,100,50.00,{n % 2},no,no,\n" for n in range(count)
    )
    Path(INVENTORY).write_text(Path(INVENTORY).read_text("utf-8") + "".join(rows), "utf-8")


@pytest.fixture
def dividend(text_only):
    start()


def test_a_correction_opens_with_its_terms_and_lists_every_changed_value(dividend):
    text = correction(("48.60", "48.06"))
    assert f"wie folgt. {PRICE_SENTENCES} Angabe Bisher Richtig" in text
    # 48.06 - 1.10, less 2.25
    assert "(S2) EUR 47,50 EUR 46,96 Preis nach Sonderdividende (S3) EUR 45,25 EUR 44,71" in text
    assert text.endswith("Alle übrigen Angaben bleiben gültig.")
    assert "Reguläre Dividende" not in text


def test_only_published_rows_that_change_are_shown(dividend):
    text = correction(("48.60", "48.06"))
    options, _, futures = text.partition("Futures ===")
    assert "MUS, Versionsnummer 0 (neu: 1): Basispreis alt Bisher: Basispreis neu Richtig:" in options
    assert "52,00 49,54 49,51" in options and "Call nein 44,00 0 5,85 0,15 −0,18" in options
    assert "Call 52,00" not in text  # It has no open interest, so the result gave no payment.
    assert "Kontraktgrößen" not in options and "MUSF 100,0000 104,9724 105,0324" in futures


def test_a_second_correction_starts_from_the_first(dividend):
    correction(("48.60", "48.06"))
    edit("48.06", "48.10")
    text = flat(sent(send(), "correction.de.txt"))
    assert "EUR 48,10, nicht EUR 48,06" in text and "48,60" not in text
    assert "44,00 41,89" not in text and "48,00 45,70" not in text and "47,2550 44,9909 44,9928" in text
    assert "die zuletzt berichtigten" in text


@pytest.mark.parametrize(
    ("old", "new", "german", "english"),
    [
        (
            "2.25",
            "2.52",
            "Die Sonderdividende beträgt EUR 2,52, nicht EUR 2,25.",
            "The special dividend is EUR 2.52, not EUR 2.25.",
        ),
        (
            "2027-04-27",
            "2027-04-28",
            "Der Ex-Tag ist der 28. April 2027, nicht der 27. April 2027. Angabe",
            "The ex-date is 28 April 2027, not 27 April 2027. Item",
        ),
        (
            "Muster AG",
            "Muster SE",
            "Die Angabe „Gesellschaft“ lautet „Muster SE“, nicht „Muster AG“.",
            "The entry “Company” is “Muster SE”, not “Muster AG”.",
        ),
        (
            "[terms]",
            '[terms]\nnew_isin = "XS0000000017"',
            "Die neue ISIN lautet XS0000000017; diese Angabe fehlte bisher.",
            "The new ISIN is XS0000000017; this was not stated before.",
        ),
    ],
)
def test_each_sort_of_term_has_its_sentence(dividend, old, new, german, english):
    text = correction((old, new))
    assert f"wie folgt. {german}" in text and text.count("Ausstellungsdatum") == 1
    assert english in flat(sent(Path("event.editions/002"), "correction.en.txt"))


def test_a_dropped_term_takes_its_table_along(dividend):
    edit("[terms]", '[terms]\nnew_isin = "XS0000000017"')
    text = correction(('new_isin = "XS0000000017"', ""))
    assert "Die Angabe „Neue ISIN“ (bisher XS0000000017) entfällt." in text
    assert f"MUS {ISIN} XS0000000017" in text.partition("Diese Zeilen entfallen")[2]


def test_another_kind_of_event_is_corrected(dividend):
    text = correction(
        ('"special_dividend"', '"capital_repayment"'),
        ("special_dividend = 2.25\nregular_dividend = 1.10", "repayment = 2.25"),
    )
    assert "Die Angabe „Kapitalmaßnahme“ lautet „Kapitalrückzahlung“, nicht „Sonderdividende“." in text
    assert "Die Angabe „Sonderdividende“ (bisher EUR 2,25) entfällt." in text


def test_a_corrected_exchange_rate_shows_in_the_converted_amounts(dividend):
    edit("[terms]", '[terms]\npayment_currency = "USD"\nfx_rate = 1.25\nfx_source = "Referenzkurs"')
    text = correction(("1.25", "1.10"))
    assert "Der Wechselkurs betrug 1,1 USD je EUR, nicht 1,25 USD je EUR. Der R-Faktor lautet daher" in text
    assert "(S2) EUR 47,72 EUR 47,60" in text  # 48.60 - 1.10 / rate


def test_a_corrected_fair_value_is_named_and_has_its_row(without_pdf):
    start("cash-takeover")
    text = correction((",6.12", ",6.21", INVENTORY))
    assert "wie folgt. Bei einer Serie von MUS wird der Fair Value berichtigt." in text
    assert "(in EUR je Aktie): Produkt" in text and "Call 44,00 0 nein 100 6,12 6,21" in text
    assert "Put" not in text and "Futures:" not in text


def test_products_that_become_exempt_or_adjusted(dividend):
    text = correction(("48.7125,800", "48.7125,0", INVENTORY), ("1.150,0", "1.150,5", INVENTORY))
    assert "Bei allen Serien von M2US und MUSF wird die Angabe „Offene Positionen“ berichtigt." in text
    assert "wurde MUSF nicht angepasst; die dafür" in text and "wurde M2US angepasst." in text
    added, _, dropped = text.partition("Diese Zeilen kommen hinzu")[2].partition("Diese Zeilen entfallen")
    assert "M2US 1.000,0000 1.049,7238" in added and "MUSF 100,0000 104,9724" in dropped
    assert (
        "Richtig: „Das Produkt MUSF hatte keine offenen Positionen und wurde daher nicht angepasst.“" in text
    )


def test_a_missing_series_adds_only_the_rows_that_are_new(dividend):
    text = correction(
        ("MUSF,", f"MUS,option,{ISIN},2027-09-17,P,44.00,0,100,2.00,7,no,no,\nMUSF,", INVENTORY)
    )
    assert "Eine Serie von MUS war bisher nicht berücksichtigt." in text
    assert "MUS 17.09.2027 Put nein 44,00" in text and "Basispreise" not in text


def test_what_was_never_published_is_not_corrected(dividend):
    send()
    edit("1.36,0", "1.63,0", INVENTORY)
    edit("5.85,120", "5.850,130", INVENTORY)
    with pytest.raises(api.EcrulesError, match="E820"):
        issue()


def test_what_only_the_list_of_series_gave_is_corrected_there(dividend):
    text = correction((",1000,", ",100,", INVENTORY))
    assert "Bei einer Serie von M2US wird die Kontraktgröße berichtigt." in text
    assert "nur die beigefügte Liste aller Serien" in text


def test_a_corrected_rounding_of_the_factor_gives_both_sentences(dividend, workspace):
    text = correction(
        ("round half up to 8 places\n\ncheck", "round half up to 4 places\n\ncheck", "rules/common.ecr")
    )
    assert "wie folgt. Der R-Faktor lautet 0,9526, nicht 0,95263158." in text
    assert (
        "Richtig: Der R-Faktor wurde wie folgt berechnet und auf vier Dezimalstellen gerundet: S1 =" in text
    )


def test_a_corrected_rule_names_the_figures_that_it_moves(dividend, workspace):
    text = correction(("/ R\n  round half up to 4", "/ R\n  round half up to 2", "rules/futures.ecr"))
    assert "wie folgt. Bei einer Serie von MUSF wird die neue Kontraktgröße berichtigt." in text
    assert "104,9724 104,97 " in text


def test_a_sentence_that_is_corrected_in_one_language(dividend, workspace):
    text = correction(("will be booked as premium", "are posted as premium", "rules/documents/result.ecr"))
    assert "wie folgt. Die Korrektur betrifft nur den Wortlaut der englischen Fassung." in text
    english = flat(sent(Path("event.editions/002"), "correction.en.txt"))
    assert "concerns the statements below" in english and "Corrected: “The payments for" in english


def test_a_new_unconfirmed_sentence_is_marked_until_it_is_approved(dividend):
    edit("2.25", "23.75")  # R is 0.5, so no size is rounded and no payment is due.
    text = correction(("23.75", "2.25"))
    sentence = "einen negativen der Stillhalter an den Inhaber."
    assert f"{sentence}“" in text and "unbestätigt" not in text
    assert f"{sentence} [unbestätigt]“" in flat(Path("event.editions/002/correction.de.txt"))
    approval = json.loads(Path("event.editions/002/approval.json").read_text("utf-8"))
    assert any(sentence in each for each in approval["accepted_unconfirmed"])


def test_a_gap_in_a_corrected_sentence_stops_the_approval(dividend):
    send()
    edit("[terms]", '[terms]\npayment_currency = "USD"\nfx_rate = 1.25')
    with pytest.raises(api.EcrulesError, match="bitte ergänzen"):
        send()


def test_a_large_correction_keeps_its_terms_and_short_tables_in_print():
    pytest.importorskip("typst")
    start()
    add_series(300)
    issue()
    edit("48.60", "48.06")
    folder = issue().folder
    word = docx.Document(folder / "correction.de.docx")
    word_text = " ".join(word.element.xpath("//w:t/text()"))
    pdf_text = " ".join(page.extract_text() for page in pypdf.PdfReader(folder / "correction.de.pdf").pages)
    for text in (" ".join(each.split()) for each in (word_text, pdf_text)):
        assert PRICE_SENTENCES in text and "Bisher Richtig MUSF 100,0000 104,9724 105,0324" in text
        assert "Blatt 2 der Anlage" in text and "1.299,00" not in text
    book = openpyxl.load_workbook(folder / "correction.de.attachment.xlsx")
    assert book.sheetnames == ["Übersicht", "1 Basispreise", "2 Ausgleichszahlungen"]
    assert dict(book["Übersicht"].values)["Nummer"] == "002"
    header, *rows = book["1 Basispreise"].values
    assert header == ("Gilt für", "Basispreis alt", "Bisher: Basispreis neu", "Richtig: Basispreis neu")
    assert ("MUS, Versionsnummer 0 (neu: 1)", 1000, 952.63, 952.09) in rows
    assert book["2 Ausgleichszahlungen"].max_row == 1 + 150 + 4


def test_the_list_of_all_series_is_sent_and_can_be_made_again(dividend):
    first = send()
    edit("48.60", "48.06")
    folder = send()
    assert sent(first, "series.de.xlsx").is_file()
    summary, series = openpyxl.load_workbook(sent(folder, "series.en.xlsx")).worksheets
    header, *rows = series.values
    listed = [dict(zip(header, row, strict=True)) for row in rows]
    assert [each["Status"] for each in listed] == [*["adjusted"] * 6, "exempt"]
    assert header[3:5] == ("Old exercise price", "New exercise price")
    assert [(each[header[4]], each["Equalization payment"]) for each in listed[:3]] == [
        (41.89, -0.18),
        (45.7, -0.07),
        (49.51, None),
    ]
    everything = f"{list(summary.values)} {header} {rows} {series.oddHeader} {series.oddFooter}"
    assert "Muster AG" in everything
    assert not [
        word for word in ("DRAFT", "option_size", "Warning", "nconfirmed", "interest") if word in everything
    ]
    again = final_files(replayed_job(folder), "002", ("correction",))
    assert again == {path.name: path.read_bytes() for path in (folder / "final").iterdir()}


def test_the_list_of_settled_series_has_no_new_values(without_pdf):
    start("cash-takeover")
    header, first, *_ = openpyxl.load_workbook(sent(send(), "series.de.xlsx")).worksheets[1].values
    assert header[-3:] == ("Status", "Kontraktgröße", "Fair Value") and first[-3:] == (
        "abgerechnet",
        100,
        6.12,
    )


def test_an_announcement_has_no_list_of_series(dividend):
    edit("closing_price = 48.60", "")
    assert not list((send() / "final").glob("*.xlsx"))


def test_the_rules_of_release_2_get_the_same_correction(dividend):
    shutil.copytree(ROOT / "releases" / "2" / "rules", "rules")
    text = correction(("48.60", "48.06"))
    assert PRICE_SENTENCES in text and "S3 EUR 45,25 EUR 44,71" in text and "gelten unverändert" in text


def stored_correction():
    issue()
    edit("48.60", "48.06")
    folder = issue().folder
    path = folder / "replay" / "notice.json"
    return folder, path, json.loads(path.read_text("utf-8"))


def test_a_notice_of_release_2_is_worded_as_it_was(dividend):
    folder, path, notice = stored_correction()
    del notice["corrections"]
    notice["figures"] = [["new_strike", ["product", "strike"], [["MUS", "44.00", "41.92", "41.89"]]]]
    path.write_text(json.dumps(notice), "utf-8")
    assert list(replayed_job(folder).document("correction").lines())[-7:-1] == [
        "Angabe | Bisher | Richtig",
        "Schlussauktionspreis | EUR 48,60 | EUR 48,06",
        "R-Faktor | 0,95263158 | 0,95208688",
        "Basispreis neu:",
        "Produkt | Basispreis alt | Bisher | Richtig",
        "MUS | 44,00 | 41,92 | 41,89",
    ]


@pytest.mark.parametrize(
    "damage", [{"rows": [["one cell"]]}, {"twins": [[9, "a", "b", "c"]]}, {"paragraph": []}]
)
def test_a_damaged_correction_is_refused(dividend, damage):
    folder, path, notice = stored_correction()
    notice["corrections"]["de"]["blocks"][1] |= damage
    path.write_text(json.dumps(notice), "utf-8")
    with pytest.raises(api.EcrulesError, match="damaged"):
        replayed_job(folder)


def test_a_correction_passes_proofreading():
    start()
    correction(("48.60", "48.06"))
    files = sorted(Path("event.editions/002/final").glob("*_correction.??.*"))
    assert len(files) >= 8
    for path in (each for each in files if each.suffix in (".txt", ".docx", ".pdf")):
        result = ecrules("proofread", path, EVENT)
        assert result.exit_code == 0, (path.name, result.stdout, result.stderr)


@pytest.mark.parametrize(("currency", "is_named"), [("EUR", True), ("CHF", False)])
def test_a_correction_names_the_currency_if_all_products_share_it(currency, is_named):
    start()
    header, *rows = Path(INVENTORY).read_text("utf-8").splitlines()
    lines = [f"{header},product_currency", *(f"{row},{currency if 'MUSF' in row else 'EUR'}" for row in rows)]
    Path(INVENTORY).write_text("\n".join(lines), "utf-8")
    send()
    edit("48.60", "48.06")
    assert ("Währung EUR" in flat(issue().folder / "correction.de.txt")) is is_named


def test_a_mistyped_strike_is_one_correction():
    start()
    send()
    edit(",44.00,", ",45.00,", INVENTORY)
    said = flat(issue().folder / "correction.de.txt")
    assert "wird der Basispreis berichtigt" in said and "irrtümlich" not in said
