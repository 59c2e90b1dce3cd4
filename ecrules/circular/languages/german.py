"""German: declension, word order and sentence patterns."""

from itertools import takewhile

from ecrules.circular.languages.base import Language, Noun, Predicate
from ecrules.language.declarations import Wording

# Nominative, accusative, dative, genitive.
_ARTICLES = {
    "der": ("der", "den", "dem", "des"),
    "die": ("die", "die", "der", "der"),
    "das": ("das", "das", "dem", "des"),
}
_PLURAL_ARTICLES = ("die", "die", "den", "der")
_INDEFINITE = {"den": "einen", "die": "eine", "das": "ein"}
_STRONG_ENDINGS = {"der": "r", "die": "", "das": "s"}


def _inflected(adjectives: list[str], ending: str) -> list[str]:
    return [word + ending if word.endswith("e") else word for word in adjectives]


def _declined(text: str, plural: bool, is_new: bool) -> Noun:
    """Declines 'der neue Basispreis ...': adjectives are the lower-case words before the first capital."""
    article, *words = text.split() or [""]
    adjectives = list(takewhile(lambda word: word[0].islower(), words))
    if article.lower() not in _ARTICLES or len(adjectives) == len(words):
        return Noun.fixed(text, fits_a_sentence=False)
    article = article.lower()
    head, *tail = words[len(adjectives) :]
    stems = [word[:-1] if plural and word.endswith("en") else word for word in adjectives]
    label = " ".join([*_inflected(stems, _STRONG_ENDINGS[article]), head, *tail])
    cases = []
    for case, declined in enumerate(_PLURAL_ARTICLES if plural else _ARTICLES[article]):
        noun = head
        if plural and case == 2 and head.endswith(("e", "el", "er")) and not text.endswith("s"):
            noun += "n"
        elif declined == "des":
            noun += "es" if head.endswith(("s", "ß", "x", "z")) else "s"
        weak = "n" if plural or declined != article else ""
        cases.append(" ".join([declined, *_inflected(["neue"] * is_new + stems, weak), noun, *tail]))
    return Noun(label, cases[0], cases[1], cases[2], cases[3], plural)


class German(Language):
    code, locale = "de", "de-DE"
    decimal_mark, group_mark = ",", "."
    months = (
        "Januar", "Februar", "März", "April", "Mai", "Juni",
        "Juli", "August", "September", "Oktober", "November", "Dezember",
    )  # fmt: skip
    small_numbers = (
        "null", "eine", "zwei", "drei", "vier", "fünf", "sechs",
        "sieben", "acht", "neun", "zehn", "elf", "zwölf",
    )  # fmt: skip
    predicates = {  # noqa: RUF012
        "multiplied": Predicate("wird", "werden", "mit {a.dative} multipliziert"),
        "divided": Predicate("wird", "werden", "durch {a.accusative} dividiert"),
        "raised": Predicate("wird", "werden", "um {a.accusative} erhöht"),
        "lowered": Predicate("wird", "werden", "um {a.accusative} verringert"),
        "unchanged": Predicate("bleibt", "bleiben", "unverändert"),
        "equals": Predicate("entspricht", "entsprechen", "{a.dative}"),
        "amounts": Predicate("beträgt", "betragen", "{a.label}"),
        "+": Predicate("ist", "sind", "die Summe aus {a.dative} und {b.dative}"),
        "-": Predicate("entspricht", "entsprechen", "{a.dative} abzüglich {b.genitive}"),
        "*": Predicate("ist", "sind", "das Produkt aus {a.dative} und {b.dative}"),
        "/": Predicate("ist", "sind", "der Quotient aus {a.dative} und {b.dative}"),
        "formula": Predicate("wird", "werden", "nach der folgenden Formel berechnet"),
        "rounded": Predicate("wird", "werden", "{rounding}"),
    }
    phrases = {  # noqa: RUF012
        "and": "und",
        "or": "oder",
        "respectively": "bzw.",
        "yes": "ja",
        "no": "nein",
        "day": "{day}. {month}",
        "quoted": "„{text}“",
        "old": "{label} alt",
        "new": "{label} neu",
        "value of": "der Wert „{label}“",
        "whole number": "eine ganze Zahl",
        "place": "{count} Dezimalstelle",
        "places": "{count} Dezimalstellen",
        "half up": "kaufmännisch auf {places} gerundet",
        "half even": "nach der Regel der geraden Endziffer auf {places} gerundet",
        "up": "auf {places} aufgerundet",
        "down": "auf {places} abgerundet",
        "for": "bei {what}",
        "except for": "außer bei {what}",
        "if": "wenn {condition},",
        "defined as": "Dabei gilt:",
        "is a": "es sich um {what} handelt",
        "is no": "es sich nicht um {what} handelt",
        "is": "ist",
        "are": "sind",
        "=": "{a} gleich {b} {be}",
        "!=": "{a} ungleich {b} {be}",
        "<": "{a} kleiner als {b} {be}",
        "<=": "{a} nicht größer als {b} {be}",
        ">": "{a} größer als {b} {be}",
        ">=": "{a} nicht kleiner als {b} {be}",
        "date <": "{a} vor {b} liegt",
        "date <=": "{a} nicht nach {b} liegt",
        "date >": "{a} nach {b} liegt",
        "date >=": "{a} nicht vor {b} liegt",
        "the day": "dem {day}",
        "given": "{a} bekannt {be}",
        "missing": "{a} nicht bekannt {be}",
        "there are none": "{within}keine {noun.bare_nominative} bestehen",
        "within": "für {what} ",
        "sum": "die Summe {noun.genitive}",
        "only": "der einheitliche Wert {noun.genitive}",
        "any": "es mindestens eine Serie gibt, bei der {condition}",
        "not any": "es keine Serie gibt, bei der {condition}",
        "per": "{what} je {noun.label}",
        "among": "{what} (soweit {condition})",
        "choose": ", wenn {condition}, sonst",
        "otherwise": ", ersatzweise",
        "exempt": "Wenn {condition}, entfällt die Anpassung.",
        "unconfirmed": "[unbestätigt]",
        "unconfirmed for": "[unbestätigt für {what}]",
        "column": "Die Werte der Spalte „{label}“ stehen unter Vorbehalt. {mark}",
        "unconfirmed note": "Als unbestätigt gekennzeichnete Angaben beruhen auf Schlussfolgerungen, "
        "nicht auf einer Aussage von Eurex. Sie sind vor dem Versand zu prüfen.",
        "gap": "[bitte ergänzen]",
        "draft": "ENTWURF – keine Veröffentlichung von Eurex",
        "page": "Seite",
        "of": "von",
    }

    def noun(self, wording: Wording, plural: bool, is_new: bool) -> Noun:
        many = wording.form("plural")
        if many and (plural or many == wording.text):
            noun = _declined(many, True, is_new)
            return noun._replace(label=wording.form("label") or noun.label) if many == wording.text else noun
        noun = _declined(wording.text, False, is_new)
        forms = ("label",) if is_new else ("label", "accusative", "dative", "genitive")
        return noun._replace(**{name: text for name, text in wording.forms if name in forms})  # type: ignore[arg-type]

    def indefinite(self, noun: Noun) -> str:
        article, _, rest = noun.accusative.partition(" ")
        return f"{_INDEFINITE[article]} {rest}" if article in _INDEFINITE else noun.accusative

    def clause(self, opening: str, subject: str, verb: str, rest: str) -> str:
        return f"{opening} {verb} {subject} {rest}" if opening else f"{subject} {verb} {rest}"
