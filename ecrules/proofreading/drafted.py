"""Checks the passages that follow a draft of the rules."""

from ecrules.language.model.expressions import Name, Sort
from ecrules.language.model.rulebook import CIRCULAR
from ecrules.proofreading.alignment import Gap, gaps
from ecrules.proofreading.proof import Proof
from ecrules.proofreading.tokens import Token, TokenSort

KINDS = {
    TokenSort.NUMBER: "numbers",
    TokenSort.DATE: "dates",
    TokenSort.SECTION: "citations",
    TokenSort.PARAGRAPH: "citations",
    TokenSort.CODE: "codes",
    TokenSort.SIGN: "operations",
    TokenSort.WORD: "names and operations",
}
_LEAST_CONTEXT = 9  # tokens
_VERBS = ("multiplied", "divided", "raised", "lowered", "unchanged", "up", "down")


class _Drafted:
    def __init__(self, proof: Proof) -> None:
        self._proof, spellings = proof, proof.spellings
        self._meanings = {
            keys[0]: verb for verb in _VERBS for keys in spellings.of_verb(verb) if len(keys) == 1
        }
        self._meanings.pop(max(spellings.of_phrase("usual_rounding")[0], key=len), None)
        for phrase in ("old", "new", "yes", "no"):
            self._meanings |= dict.fromkeys(spellings.of_phrase(phrase)[0], phrase)
        for choice in (each for column in proof.rules.columns.values() for each in column.choices):
            self._meanings |= {
                keys[0]: choice.name for keys in spellings.of_declaration(choice) if len(keys) == 1
            }
        context = proof.context
        texts = (
            text
            for name, text in context.event.values.items()
            if name in context.symbols and name != "kind" and context.typed(Name(name)).sort is Sort.TEXT
        )
        self._names = set(spellings.keys(context.event.company)) | {
            key for text in texts for key in spellings.keys(text)[:1]
        }

    def _facts(self, tokens: list[Token], positions: range) -> list[int]:
        return [
            n for n in positions if tokens[n].sort is not TokenSort.WORD or tokens[n].key in self._meanings
        ]

    def _is_a_name(self, gap: Gap) -> bool:
        proof = self._proof
        first = proof.tokens[gap.given[0]]
        is_in_a_name = all(proof.reference.keys[n] in self._names for n in gap.expected)
        return (
            is_in_a_name
            and proof.reference.written(gap.expected[0])[0].isupper()
            and proof.written(first)[0].isupper()
            and proof.reference.tokens[gap.expected[0]].sort is TokenSort.WORD
        )

    def _differs(self, given: Token, expected: Token) -> bool:
        if given.sort is not expected.sort or "=" in (given.key, expected.key):
            return False
        return self._meanings.get(given.key, given.key) != self._meanings.get(expected.key, expected.key)

    def check(self, gap: Gap) -> None:
        proof, reference = self._proof, self._proof.reference
        given, expected = self._facts(proof.tokens, gap.given), self._facts(reference.tokens, gap.expected)
        pairs = list(zip(given, expected, strict=True)) if len(given) == len(expected) else []
        is_reworded = len(gap.given) + len(gap.expected) - len(given) - len(expected) > 4
        pairs = (
            []
            if is_reworded
            else [(a, b) for a, b in pairs if self._differs(proof.tokens[a], reference.tokens[b])]
        )
        if not pairs and self._is_a_name(gap):
            right = " ".join(map(reference.written, gap.expected))
            message = (
                f"{' '.join(proof.written(proof.tokens[n]) for n in gap.given)} should be "
                f"{right}, as the event has it"
            )
            proof.findings.wrong(proof.statement_at(gap.given[0]), gap.given[0], "names", message)
        for own, other in pairs:
            token, statement = proof.tokens[own], proof.statement_at(own)
            if statement.is_heading or (
                proof.is_later_notice and token.sort is TokenSort.DATE and proof.name == CIRCULAR
            ):
                continue
            message = (
                f"{proof.written(token)} should be "
                f"{reference.written(other)}{proof.source(reference.origin(other))}"
            )
            proof.judge(statement, own, KINDS[token.sort], {reference.keys[other]}, message)


def check_drafted(proof: Proof) -> None:
    checker = _Drafted(proof)
    for gap in gaps(proof.runs):
        if gap.context >= _LEAST_CONTEXT:
            checker.check(gap)


def accept_drafted(proof: Proof) -> None:
    for position in proof.drafted:
        if (sort := proof.tokens[position].sort) not in (TokenSort.WORD, TokenSort.SIGN):
            proof.findings.right(position, KINDS[sort])
