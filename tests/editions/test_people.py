import unicodedata

import pytest

from ecrules.editions.people import is_same_person


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("Jörg Müster", unicodedata.normalize("NFD", "Jörg Müster")),
        ("Jörg Müster", "Joerg Muester"),
        ("Jörg Müster", "Jorg Muster"),
        ("René Strauß", "RENE STRAUSS"),
        ("Anna Muster", "Ａｎｎａ Ｍｕｓｔｅｒ"),
        ("Anna Muster", "Muster, Anna"),
        ("Anna Muster", "annamuster"),
        ("Anna Muster", "MusterAnna"),
        ("Anna Muster", "anna.muster"),
        ("Anna-Lena Muster", "Annalena Muster"),
        ("Anna Muster", "Dr. Anna Muster"),
        ("Anna Muster", "DrAnnaMuster"),
        ("Dr. Anna Muster", "drannamuster"),
        ("Frau Anna Muster", "Prof. Dr. rer. pol. Anna Muster"),
        ("Anna Muster", "Dr. h. c. Anna Muster"),
        ("Anna Muster", "Dipl.-Kffr. Anna Muster, CFA"),
        ("Anna Muster", "Anna Muster, M.Sc., LL.M."),
        ("Max Herr", "maxherr"),
    ],
)
def test_one_name(first, second):
    assert is_same_person(first, second) and is_same_person(second, first)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("Anna Muster", "Hanna Muster"),
        ("Lena Muster", "Neal Muster"),
        ("Dr. Anna Muster", "Dr. Max Muster"),
        ("M. A. Muster", "B. A. Muster"),
        ("Desk 1", "Desk 2"),
        ("Herr", "Frau"),
    ],
)
def test_two_names(first, second):
    assert not is_same_person(first, second)


@pytest.mark.parametrize("signature", ["i. A. Anna Müller", "i.V. Anna Müller", "gez. Anna Müller"])
def test_a_signature_on_behalf_is_the_same_name(signature):
    assert is_same_person(signature, "Anna Müller")
