"""English: articles and word order."""

from ecrules.speech.base import Forms, Grammar, Noun


class English(Grammar):
    name, locale = "English", "en-GB"
    decimal_mark, group_mark = ".", ","
    day_pattern = "{day} {month}"
    and_, or_ = "and", "or"
    months = (
        "January", "February", "March", "April", "May", "June",
        "July", "August", "September", "October", "November", "December",
    )  # fmt: skip
    small_numbers = (
        "zero", "one", "two", "three", "four", "five", "six",
        "seven", "eight", "nine", "ten", "eleven", "twelve",
    )  # fmt: skip
    ordinals = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth")

    def noun(self, text: str, forms: Forms, plural: bool = False, is_new: bool = False) -> Noun:
        many = forms.get("plural", "")
        has_no_singular = many == text
        is_plural = bool(many) and (plural or has_no_singular)
        words = (many if is_plural else text).removeprefix("the ")
        label = forms.get("label", words) if has_no_singular or not is_plural else words
        bare = f"new {words}" if is_new else words
        definite = f"the {bare}"
        indefinite = (
            bare if is_plural else f"{'an' if bare.lower().startswith(tuple('aeiou')) else 'a'} {bare}"
        )
        return Noun(
            label=label,
            **dict.fromkeys(("nominative", "accusative", "dative", "genitive"), definite),
            **dict.fromkeys(("bare", "bare_dative", "without_article"), bare),
            **dict.fromkeys(("indefinite", "indefinite_dative"), indefinite),
            **dict.fromkeys(("same", "same_dative"), f"the same {bare}"),
            is_plural=is_plural,
            fits_a_sentence=True,
        )

    def ordinal_in_digits(self, count: int) -> str:
        endings = {} if count % 100 in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}
        return f"{count}{endings.get(count % 10, 'th')}"

    def clause(self, opening: str, subject: str, predicate: str) -> str:
        return f"{opening} {subject} {predicate}".lstrip()
