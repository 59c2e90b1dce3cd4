"""What an editor would remark on, although no fact is wrong."""

import re
from collections.abc import Collection, Iterator, Sequence
from itertools import product

from ecrules.circular.tree import Claim, Paragraph
from ecrules.language.model.rulebook import CIRCULAR
from ecrules.proofreading.passages import TextStatement
from ecrules.proofreading.proof import Proof
from ecrules.proofreading.tokens import TokenSort
from ecrules.proofreading.values import units_of
from ecrules.proofreading.vocabulary import is_misspelt

_LEFTOVER = re.compile(
    r"\[(?![….]+\])[^\[\]]{2,120}\]|\{\{.*?\}\}|<[^\W\d][^<>@]{1,40}>|\b(?:X{3,}|x{3,}|TBD|TODO)\b|\?{3,}|_{3,}"
)
_RATIO = re.compile(
    r"(?<![\d:.,])\d+(?:[.,]\d+)?\s?:\s?\d+(?:[.,]\d+)?(?![\d:])(?!\s*(?:Uhr|h\b|[A-Z]{3,4}\b|[ap]\.?m))"
)
_STEM = 6  # letters
_LONG_WORD = 7
_SHARED_WORDS = 0.25  # of a sentence, for a passage in other words to count as saying it


def _doubled_word(proof: Proof, statement: TextStatement) -> str:
    """One that stands twice in a row, or a verb that ends a clause in which it already stands."""
    if twice := re.search(r"\b([^\W\d]{4,}) \1\b", statement.text):
        return twice[1]
    grammar = proof.words.grammar
    clause = re.split(rf"[,;:(]| (?:{grammar.and_}|{grammar.or_}) ", statement.text)[-1]
    *earlier, last = re.findall(r"[^\W\d]+", clause) or [""]
    return (
        last
        if grammar.ends_with_its_verb and last.islower() and len(last) >= _LONG_WORD and last in earlier
        else ""
    )


def _leftovers(proof: Proof, text: str) -> Iterator[str]:
    yield from _LEFTOVER.findall(text)
    draft_mark = proof.words.say("draft_mark")
    if draft_mark and draft_mark in text:
        yield draft_mark


def _has_a_stray_comma(proof: Proof, text: str) -> bool:
    return any(re.search(pattern, text) for pattern in (r"\S ,", *proof.words.grammar.stray_commas))


def _plurals_after_one(proof: Proof, statement: TextStatement) -> Iterator[str]:
    """As written, such as '1 new shares'."""
    keys = statement.keys
    for unit in units_of(proof):
        if "1" not in keys or unit.singular[-1:] == unit.plural[-1:]:
            continue
        wrong = ["1", *unit.plural]
        for start in range(len(keys)):
            stop = start + len(wrong)
            if keys[start:stop] == wrong:
                yield " ".join(map(proof.written, statement.tokens[start:stop]))


def _slips(proof: Proof, statement: TextStatement) -> Iterator[tuple[str, str]]:
    """Long words that are nearly one of the rules' own: as written, and as the rules have them."""
    for token in statement.tokens:
        if token.sort is TokenSort.WORD and len(token.key) > 11 and token.key not in proof.long_words:
            for key, right in proof.long_words.items():
                if is_misspelt(token.key, key):
                    yield proof.written(token), right


def _remarks(proof: Proof, statement: TextStatement) -> Iterator[str]:
    text = statement.text
    for mark in _leftovers(proof, text):
        yield f"a mark or placeholder is left: {mark}"
    if proof.is_drafted(statement) and " ," not in text:
        return
    if statement.is_sentence:
        if word := _doubled_word(proof, statement):
            yield f"'{word}' stands twice"
        for ratio in _RATIO.findall(text):
            yield f"the ratio {ratio} can be read two ways; say how many shares become or give how many"
    if _has_a_stray_comma(proof, text):
        yield "a comma is misplaced"
    for written in _plurals_after_one(proof, statement):
        yield f"'{written}' needs the singular"
    for written, right in _slips(proof, statement):
        yield f"'{written}' may be a slip for '{right}'"


def note_language(proof: Proof) -> None:
    seen: set[tuple[str, ...]] = set()
    for statement in proof.statements:
        if statement.is_heading:
            seen.clear()
        for remark in _remarks(proof, statement):
            proof.findings.note(statement.first, statement.quote, remark)
        if statement.is_sentence and statement.text.endswith(".") and tuple(statement.keys) in seen:
            proof.findings.note(statement.first, statement.quote, "this sentence stands twice in its section")
        seen.add(tuple(statement.keys))


def _stems(keys: Collection[str]) -> set[str]:
    return {key[:_STEM] for key in keys if len(key) >= _STEM - 1 and key.isalpha()}


class _Contents:
    """What a text speaks of, in whatever words."""

    def __init__(self, proof: Proof, spoken: set[tuple[str, str]]) -> None:
        self._proof, self._spoken = proof, spoken
        sentences = [_stems(statement.keys) for statement in proof.statements if statement.is_sentence]
        # An author may spread one sentence of the rules over two.
        self._passages = [set[str]().union(*sentences[n : n + 2]) for n in range(len(sentences))]
        self._classes = self._classes_in([token.key for token in proof.tokens])

    def _classes_in(self, keys: Sequence[str]) -> set[str]:
        return {mention.name for mention in self._proof.classes.all(keys)}

    def says(self, sentence: str, claim: Claim) -> bool:
        keys = self._proof.spellings.keys(sentence)
        if classes := self._classes_in(keys):
            return classes <= self._classes
        if not claim.is_authored and self._spoken.issuperset(product(claim.names, claim.types)):
            return True
        wanted = _stems(keys)
        return any(len(wanted & passage) >= _SHARED_WORDS * len(wanted) for passage in self._passages)


def note_omissions(proof: Proof, spoken: set[tuple[str, str]], uncited: list[str]) -> None:
    """The statements of the rules that the text lacks. Their quote is the rules' own sentence."""
    end = len(proof.tokens)
    if uncited:
        proof.findings.note(end, ", ".join(uncited), "the rules also cite this")
    if proof.is_later_notice or proof.name != CIRCULAR:
        return
    contents = _Contents(proof, spoken)
    for block in proof.job.document(CIRCULAR, proof.language, is_final=True).blocks:
        if not (isinstance(block, Paragraph) and block.claim and block.claim.names):
            continue
        sentence = str(block.parts[0])
        if not contents.says(sentence, block.claim):
            message = f"the rules say this, and it was not found in the text{proof.source(block.origin)}"
            proof.findings.note(end, sentence, message)
