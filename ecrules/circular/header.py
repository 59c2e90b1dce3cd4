"""What a document's header derives from the rules: the products, and the provisions that it cites."""

import re
from collections.abc import Sequence

from ecrules.circular.marks import Marks, marked
from ecrules.circular.tree import Row
from ecrules.circular.vocabulary import Vocabulary
from ecrules.diagnostics import Code, Diagnostic, Place, listed, with_article
from ecrules.language.model import declarations as d
from ecrules.language.model.rulebook import PRODUCT, TYPE
from ecrules.speech.base import capitalised


def product_rows(words: Vocabulary, types: Sequence[str]) -> list[Row]:
    pairs = sorted(set(words.table.cells([TYPE, PRODUCT])))
    provisions = {each.name for each in words.context.in_force(words.rules.provisions.values())}
    rows = []
    for contract in words.rules.types.values():
        if contract.name not in types and provisions.isdisjoint(each.name for each in contract.provisions):
            continue
        products = ", ".join(product for type, product in pairs if type == contract.name)
        rows.append(Row((capitalised(words.declared_noun(contract).label), products), contract.place))
    return rows


def _warn_of_unknown_paragraphs(words: Vocabulary, numbers: Sequence[str]) -> None:
    kind = words.context.kind
    message = (
        f"no paragraph of {listed(numbers)} is known for {with_article(kind.name)}, so "
        "the section alone is cited"
    )
    hint = "look it up in the contract specifications; 'ecrules check --open-points' shows what to write"
    words.warnings.append(
        Diagnostic(Code.UNKNOWN_PARAGRAPH, message, Place(kind.place.file, kind.place.line), hint)
    )


def provisions_text(words: Vocabulary, marks: Marks) -> str:
    """A section without its paragraph is true, so it is marked as a doubt and not as a gap."""
    citations = {each.name: each for each in words.context.kind.citations}
    provisions = words.context.in_force(words.rules.provisions.values())
    provisions.sort(key=lambda each: [int(part) for part in re.findall(r"\d{1,9}", each.number)])
    if words.hides_open_points:
        return ", ".join(each.number for each in provisions)
    unknown = [each.number for each in provisions if each.name not in citations]
    cited = [citations[each.name] for each in provisions if each.name in citations]
    if unknown:
        _warn_of_unknown_paragraphs(words, unknown)
    marks_unknown = bool(unknown) and words.marks_doubts and not words.is_release_1
    if marks_unknown and len(unknown) > 1 and not cited:
        return marked(", ".join(unknown), words.mark("paragraph_gaps"))
    mark = words.mark("paragraph_gap") if marks_unknown else ""
    paragraphs = {name: each.number for name, each in citations.items()}
    numbers = (f"{each.number} {paragraphs.get(each.name, mark)}".strip() for each in provisions)
    doubtful = [each for each in cited if each.provenance.certainty is d.Certainty.UNCONFIRMED]
    return marked(", ".join(numbers), marks.unconfirmed(doubtful[:1], words.table.types, "citation"))
