import pytest

from ecrules.speech import GRAMMARS
from tests.drafts.small import circular, clause, codes, small

GERMAN = GRAMMARS["de"]


def cases(noun):
    return f"{noun.accusative} | {noun.dative} | {noun.genitive}"


@pytest.mark.parametrize(
    ("text", "declined"),
    [
        ("der Preis", "den Preis | dem Preis | des Preises"),
        ("der feste Satz", "den festen Satz | dem festen Satz | des festen Satzes"),
        ("die feste Gebühr", "die feste Gebühr | der festen Gebühr | der festen Gebühr"),
        ("das alte Limit", "das alte Limit | dem alten Limit | des alten Limits"),
        # Weak and mixed
        ("der Koeffizient", "den Koeffizienten | dem Koeffizienten | des Koeffizienten"),
        ("der Emittent", "den Emittenten | dem Emittenten | des Emittenten"),
        ("der Großkunde", "den Großkunden | dem Großkunden | des Großkunden"),
        ("der Produktname", "den Produktnamen | dem Produktnamen | des Produktnamens"),
        ("der Kennbuchstabe", "den Kennbuchstaben | dem Kennbuchstaben | des Kennbuchstabens"),
        # They only look weak.
        ("der Verfallmonat", "den Verfallmonat | dem Verfallmonat | des Verfallmonats"),
        ("der Bestand", "den Bestand | dem Bestand | des Bestands"),
        ("das Patent", "das Patent | dem Patent | des Patents"),
        # Foreign, and -nis
        ("der Future", "den Future | dem Future | des Futures"),
        ("der Bonus", "den Bonus | dem Bonus | des Bonus"),
        ("der Aktienindex", "den Aktienindex | dem Aktienindex | des Aktienindex"),
        ("das Bezugsverhältnis", "das Bezugsverhältnis | dem Bezugsverhältnis | des Bezugsverhältnisses"),
        ("die Befugnis", "die Befugnis | der Befugnis | der Befugnis"),
        # Longer phrases
        ("der Faktor K", "den Faktor K | dem Faktor K | des Faktors K"),
        ("der Wert der Rechte", "den Wert der Rechte | dem Wert der Rechte | des Werts der Rechte"),
        (
            "der je Aktie gezahlte Betrag",
            "den je Aktie gezahlten Betrag | dem je Aktie gezahlten Betrag | des je Aktie gezahlten Betrags",
        ),
        (
            "der für die neue Aktie gezahlte Preis",
            "den für die neue Aktie gezahlten Preis | dem für die neue Aktie gezahlten Preis | "
            "des für die neue Aktie gezahlten Preises",
        ),
        (
            "der bar zu zahlende Teil",
            "den bar zu zahlenden Teil | dem bar zu zahlenden Teil | des bar zu zahlenden Teils",
        ),
        (
            "der erste amtliche Kurs",
            "den ersten amtlichen Kurs | dem ersten amtlichen Kurs | des ersten amtlichen Kurses",
        ),
        (
            "der gezahlte oder fällige Betrag",
            "den gezahlten oder fälligen Betrag | dem gezahlten oder fälligen Betrag | "
            "des gezahlten oder fälligen Betrags",
        ),
    ],
)
def test_a_noun_is_declined_without_asking(text, declined):
    noun = GERMAN.noun(text, {})
    assert (noun.nominative, cases(noun)) == (text, declined)
    assert not GERMAN.doubtful_forms(text, {})


@pytest.mark.parametrize(
    ("text", "forms"),
    [
        ("der feste Preis", "fester Preis | festem Preis | einen festen Preis | einem festen Preis"),
        ("die feste Zahl", "feste Zahl | fester Zahl | eine feste Zahl | einer festen Zahl"),
        ("das feste Limit", "festes Limit | festem Limit | ein festes Limit | einem festen Limit"),
    ],
)
def test_without_the_definite_article(text, forms):
    noun = GERMAN.noun(text, {})
    assert f"{noun.bare} | {noun.bare_dative} | {noun.indefinite} | {noun.indefinite_dative}" == forms


@pytest.mark.parametrize(
    ("plural", "declined"),
    [
        ("die festen Preise", "die festen Preise | den festen Preisen | der festen Preise"),
        ("die Calls", "die Calls | den Calls | der Calls"),
        ("die Kurse des Tages", "die Kurse des Tages | den Kursen des Tages | der Kurse des Tages"),
    ],
)
def test_the_plural(plural, declined):
    assert cases(GERMAN.noun("der Wert", {"plural": plural}, plural=True)) == declined


def test_a_given_form_is_always_used():
    forms = {"accusative": "den jungen Bären", "dative": "dem jungen Bären", "genitive": "des jungen Bären"}
    noun, new = (GERMAN.noun("der junge Bär", forms, is_new=is_new) for is_new in (False, True))
    assert cases(noun) == " | ".join(forms.values())
    assert cases(new) == "den neuen jungen Bären | dem neuen jungen Bären | des neuen jungen Bären"
    assert (noun.bare_dative, noun.indefinite_dative) == ("jungem Bären", "einem jungen Bären")


def test_a_given_plural_dative_is_used():
    forms = {"plural": "die Trades on close", "plural_dative": "den Schlussgeschäften"}
    noun = GERMAN.noun("der Trade", forms, plural=True)
    assert (noun.dative, noun.bare_dative) == ("den Schlussgeschäften", "Schlussgeschäften")


def test_a_noun_without_an_article_is_a_label_only():
    noun = GERMAN.noun("Preis neu", {})
    assert noun.label == "Preis neu" and not noun.fits_a_sentence


@pytest.mark.parametrize(
    ("text", "asked"),
    [
        ("der Produzent", ["accusative", "dative", "genitive"]),
        ("der Nachkomme", ["accusative", "dative", "genitive"]),
        ("der Fokus", ["genitive"]),
        ("der Total Return", ["genitive"]),
    ],
)
def test_a_doubtful_noun_asks_for_the_forms_that_are_not_given(text, asked):
    assert GERMAN.doubtful_forms(text, {}) == asked
    assert GERMAN.doubtful_forms(text, {"genitive": "des Worts"}) == asked[:-1]


@pytest.mark.parametrize(
    ("text", "dative"),
    [
        ("der feste, amtliche Kurs", "dem festen, amtlichen Kurs"),
        ("der je Aktie gezahlte und versteuerte Betrag", "dem je Aktie gezahlten und versteuerten Betrag"),
        ("der Nachbar", "dem Nachbarn"),
    ],
)
def test_a_hard_noun_is_declined(text, dative):
    assert GERMAN.noun(text, {}).dative == dative


def test_check_asks_under_language_2_and_the_draft_uses_the_answer():
    term = 'term rest : price, default 3\n  de "der Quadrant"\n  en "quadrant"'
    (warning,) = small(term).warnings
    assert warning.code == "W405" and 'dative "..."' in warning.hint
    assert "W405" not in codes(small(term, ("language 2\n", "")).warnings)

    forms = ', accusative "den Quadranten", dative "dem Quadranten", genitive "des Quadranten"'
    rules = small(term, ('"der Quadrant"', f'"der Quadrant"{forms}'), clause("fee", "set fee = rest"))
    assert not rules.warnings and "entspricht dem Quadranten" in circular(rules)
