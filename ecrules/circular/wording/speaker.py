"""What each function of the wording is given: a lexicon, and a way to word the sayings inside its own."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from attrs import frozen

from ecrules.circular.statements.sayings import Saying
from ecrules.circular.wording.lexicon import Lexicon
from ecrules.language.model.dialect import Dialect
from ecrules.speech.base import Grammar, Noun


@frozen
class Speaker:
    """`sayings.speaker_for` makes one."""

    lexicon: Lexicon
    _words_of: Callable[[Speaker, Saying], str | Noun]

    @property
    def grammar(self) -> Grammar:
        return self.lexicon.grammar

    @property
    def dialect(self) -> Dialect:
        return self.lexicon.dialect

    def say(self, phrase: str, is_plural: bool = False, /, **values: object) -> str:
        return self.lexicon.say(phrase, is_plural, **values)

    def words(self, saying: Saying) -> str | Noun:
        return self._words_of(self, saying)

    def text(self, saying: Saying) -> str:
        return str(self.words(saying))

    def noun(self, saying: Saying) -> Noun:
        """What is no noun stays the same in every case."""
        words = self.words(saying)
        return words if isinstance(words, Noun) else Noun.fixed(words)

    def joined(self, sayings: Iterable[Saying], word: str = "") -> Noun:
        return self.grammar.joined([self.noun(each) for each in sayings], word)
