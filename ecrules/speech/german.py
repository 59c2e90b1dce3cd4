"""German: declension and word order."""

from ecrules.speech import german_nouns
from ecrules.speech.base import Forms, Grammar, Noun
from ecrules.speech.german_nouns import NounPhrase, Word

_PLURAL = "plural"
# For each form and gender: the article, and what follows the -e of an adjective.
_PATTERNS = {
    "nominative": {"der": ("der", ""), "die": ("die", ""), "das": ("das", ""), _PLURAL: ("die", "n")},
    "accusative": {"der": ("den", "n"), "die": ("die", ""), "das": ("das", ""), _PLURAL: ("die", "n")},
    "dative": {"der": ("dem", "n"), "die": ("der", "n"), "das": ("dem", "n"), _PLURAL: ("den", "n")},
    "genitive": {"der": ("des", "n"), "die": ("der", "n"), "das": ("des", "n"), _PLURAL: ("der", "n")},
    "bare": {"der": ("", "r"), "die": ("", ""), "das": ("", "s"), _PLURAL: ("", "")},
    "bare_dative": {"der": ("", "m"), "die": ("", "r"), "das": ("", "m"), _PLURAL: ("", "n")},
    "without_article": {"der": ("", "r"), "die": ("", ""), "das": ("", "s"), _PLURAL: ("", "n")},
    "indefinite": {"der": ("einen", "n"), "die": ("eine", ""), "das": ("ein", "s"), _PLURAL: ("", "")},
    "indefinite_dative": {
        "der": ("einem", "n"),
        "die": ("einer", "n"),
        "das": ("einem", "n"),
        _PLURAL: ("", "n"),
    },
    "same": {
        "der": ("derselbe", ""),
        "die": ("dieselbe", ""),
        "das": ("dasselbe", ""),
        _PLURAL: ("dieselben", "n"),
    },
    "same_dative": {
        "der": ("demselben", "n"),
        "die": ("derselben", "n"),
        "das": ("demselben", "n"),
        _PLURAL: ("denselben", "n"),
    },
}
_CASE_OF = {
    "indefinite": "accusative",
    "indefinite_dative": "dative",
    "bare_dative": "dative",
    "same_dative": "dative",
}
_NEW = Word("neue", is_adjective=True)


def _head(phrase: NounPhrase, case: str, plural: bool) -> str:
    if plural:
        return german_nouns.dative_plural(phrase) if case == "dative" else phrase.head
    if case == "genitive":
        return german_nouns.genitive(phrase)
    return german_nouns.oblique(phrase) if case in ("accusative", "dative") else phrase.head


def _form(phrase: NounPhrase, form: str, forms: Forms, plural: bool, is_new: bool) -> str:
    article, ending = _PATTERNS[form][_PLURAL if plural else phrase.article]
    case = _CASE_OF.get(form, form)
    before = [_NEW, *phrase.before] if is_new else phrase.before
    words = [word.text + ending + word.mark if word.is_adjective else word.text for word in before]
    words += [_head(phrase, case, plural), *phrase.after]
    if given := forms.get(f"plural_{case}" if plural else case):
        # The adjectives of a given form have the ending that follows an article.
        keeps_adjectives = form != "bare_dative" or plural
        start = 0 if keeps_adjectives else len(phrase.before)
        words[int(is_new) + start :] = given.split()[1:][start:] or [given]
    return " ".join([article, *words]).lstrip()


class German(Grammar):
    name, locale = "German", "de-DE"
    decimal_mark, group_mark = ",", "."
    day_pattern = "{day}. {month}"
    short_day_pattern = "{day:%d.%m.%Y}"
    ends_with_its_verb = True
    stray_commas = (r"^[^,]*\b[a-zäöü]+t, zu eine[mr] [^,]*$",)  # between a verb and its object
    and_, or_ = "und", "oder"
    months = (
        "Januar", "Februar", "März", "April", "Mai", "Juni",
        "Juli", "August", "September", "Oktober", "November", "Dezember",
    )  # fmt: skip
    small_numbers = (
        "null", "eine", "zwei", "drei", "vier", "fünf", "sechs",
        "sieben", "acht", "neun", "zehn", "elf", "zwölf",
    )  # fmt: skip
    ordinals = (
        "erste",
        "zweite",
        "dritte",
        "vierte",
        "fünfte",
        "sechste",
        "siebte",
        "achte",
        "neunte",
        "zehnte",
    )

    def ordinal_in_digits(self, count: int) -> str:
        return f"{count}."

    def contracted(self, text: str) -> str:
        return f"am {text.removeprefix('an dem ')}" if text.startswith("an dem ") else text

    def noun(self, text: str, forms: Forms, plural: bool = False, is_new: bool = False) -> Noun:
        many = forms.get("plural", "")
        has_no_singular = many == text
        is_plural = bool(many) and (plural or has_no_singular)
        words = many if is_plural else text
        label = forms.get("label") if has_no_singular or not is_plural else None
        phrase = german_nouns.split(words, is_plural)
        if phrase is None:
            return Noun.fixed(label or words, fits_a_sentence=False, is_plural=is_plural)
        return Noun(
            label=label or _form(phrase, "bare", {}, is_plural, is_new=False),
            **{form: _form(phrase, form, forms, is_plural, is_new) for form in _PATTERNS},
            is_plural=is_plural,
            fits_a_sentence=True,
        )

    def doubtful_forms(self, text: str, forms: Forms) -> list[str]:
        phrase = german_nouns.split(text, plural=False) if forms.get("plural") != text else None
        return [case for case in german_nouns.doubtful_cases(phrase) if case not in forms] if phrase else []

    def clause(self, opening: str, subject: str, predicate: str) -> str:
        if not opening:
            return f"{subject} {predicate}"
        verb, _, rest = predicate.partition(" ")
        return f"{opening} {verb} {subject} {rest}".rstrip()
