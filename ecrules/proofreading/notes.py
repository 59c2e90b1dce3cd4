"""What an editor would remark on, although no fact is wrong."""

import re
from collections.abc import Collection, Iterator
from itertools import product

from ecrules.circular.tree import Paragraph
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


def _remarks(proof: Proof, statement: TextStatement) -> Iterator[str]:
    text, keys = statement.text, statement.keys
    marks = [
        *_LEFTOVER.findall(text),
        *(each for each in [proof.words.say("draft_mark")] if each and each in text),
    ]
    yield from (f"a mark or placeholder is left: {each}" for each in marks)
    if all(statement.first + n in proof.drafted for n in range(len(keys))) and " ," not in text:
        return
    if statement.is_sentence and (word := _doubled_word(proof, statement)):
        yield f"'{word}' stands twice"
    for ratio in _RATIO.findall(text) if statement.is_sentence else ():
        yield f"the ratio {ratio} can be read two ways; say how many shares become or give how many"
    if re.search(r"\S ,", text) or any(re.search(each, text) for each in proof.words.grammar.stray_commas):
        yield "a comma is misplaced"
    for unit in (each for each in units_of(proof) if "1" in keys and each.singular[-1:] != each.plural[-1:]):
        wrong = ["1", *unit.plural]
        for start in (n for n in range(len(keys)) if keys[n : n + len(wrong)] == wrong):
            written = " ".join(map(proof.written, statement.tokens[start : start + len(wrong)]))
            yield f"'{written}' needs the singular"
    for token in (
        each
        for each in statement.tokens
        if each.sort is TokenSort.WORD and len(each.key) > 11 and each.key not in proof.long_words
    ):
        yield from (
            f"'{proof.written(token)}' may be a slip for '{right}'"
            for key, right in proof.long_words.items()
            if is_misspelt(token.key, key)
        )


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


def note_omissions(proof: Proof, spoken: set[tuple[str, str]], uncited: list[str]) -> None:
    """The statements of the rules that the text lacks. Their quote is the rules' own sentence."""
    end = len(proof.tokens)
    if uncited:
        proof.findings.note(end, ", ".join(uncited), "the rules also cite this")
    if proof.is_later_notice or proof.name != CIRCULAR:
        return
    sentences = [_stems(each.keys) for each in proof.statements if each.is_sentence]
    passages = [set[str]().union(*sentences[n : n + 2]) for n in range(len(sentences))]
    named = {each.name for each in proof.classes.all([each.key for each in proof.tokens])}
    for block in proof.job.document(CIRCULAR, proof.language, is_final=True).blocks:
        if not (isinstance(block, Paragraph) and block.claim and block.claim.names):
            continue
        sentence, claim = str(block.parts[0]), block.claim
        keys = proof.spellings.keys(sentence)
        if classes := {each.name for each in proof.classes.all(keys)}:
            is_said = classes <= named
        elif not claim.is_authored and spoken.issuperset(product(claim.names, claim.types)):
            is_said = True
        else:
            wanted = _stems(keys)
            is_said = any(len(wanted & each) >= _SHARED_WORDS * len(wanted) for each in passages)
        if not is_said:
            message = f"the rules say this, and it was not found in the text{proof.source(block.origin)}"
            proof.findings.note(end, sentence, message)
