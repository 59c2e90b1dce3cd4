"""Which line may stand under which. A line is known by the name of its rule in the grammar."""

from ecrules.language.model import declarations as d
from ecrules.language.model.rule_tests import Expected

_WORDS = set(d.LANGUAGES)
_DAYS = {limit.value for limit in d.DayLimit}
_SCOPE = {"for", "in", "except_in", "when", *_DAYS}
_PROVENANCE = {"source", "certainty"}
_TIES = {"about", "only_with", "claims"}
ITEMS = {"show", *(part.value for part in d.PARTS_WITH_A_KEYWORD)}
_EXPECTATIONS = {f"expect_{about}" for about in Expected}

HOLDS: dict[str, set[str]] = {
    "phrase": _WORDS,
    "currency": _WORDS,
    "contract": {*_WORDS, "alias", "like", "cited"},
    "bands": {*_WORDS, *_PROVENANCE, "cells"},
    "choice": {*_WORDS, "alias"},
    "column": {*_WORDS, *_PROVENANCE, "alias", "example", "help", "choice"},
    "figure": {*_WORDS, "help"},
    "term": {*_WORDS, "in", "example", "help", "choice"},
    "let": {*_WORDS, *_PROVENANCE, "in", "step", "mention_never"},
    "carry": {"mention_never"},
    "factor_as": {*_WORDS, "round", *_DAYS, *_PROVENANCE},
    "factor": {"for", "round", *_DAYS, *_PROVENANCE},
    "factor_again": {"for", "round", *_DAYS, *_PROVENANCE},
    "event": {
        *_WORDS,
        "help",
        "alias",
        "announced",
        "term",
        "let",
        "require",
        "warn",
        "factor",
        "factor_again",
        "part_of",
        "cite",
        "paragraph",
        "bullet",
    },
    "provision": {*_DAYS, *_PROVENANCE, "in", "except_in"},
    "cite": {*_DAYS, *_PROVENANCE},
    "uncovered": {"alias", "several", "help"},
    "clause": {
        *(*_WORDS, *_SCOPE, *_PROVENANCE, *_TIES),
        *(
            "set",
            "keep",
            "round",
            "exception",
            "replaces",
            "mention_always",
            "mention_never",
            "mention_review",
        ),
    },
    "exemption": {*_WORDS, *_TIES, *_SCOPE, *_PROVENANCE},
    "check": {*_SCOPE, "require", "warn"},
    "timing": {*_WORDS, "about"},
    "action": {
        *_WORDS,
        "about",
        "only_with",
        *_SCOPE,
        *_PROVENANCE,
        "at",
        "with",
        "also",
        "only",
        "gives",
        "ends",
        "per",
    },
    "calendar": {"holidays", "closed", "open"},
    "market": {*_WORDS, "holidays", "closed", "open", "country"},
    "document": {*_WORDS, *_TIES, *ITEMS},
    "section": {*_WORDS, *_TIES, *_SCOPE, *ITEMS, "numbered", "part_of"},
    "paragraph": {*_WORDS, *_TIES, *_SCOPE, *_PROVENANCE, "per"},
    "bullet": {*_WORDS, *_TIES, *_SCOPE, *_PROVENANCE, "per"},
    "row": {*_WORDS, *_TIES, *_SCOPE},
    "table": {*_SCOPE, *_WORDS, *_TIES},
    "test": {"source", "given", "given_event", "given_inventory", "cells", *_EXPECTATIONS},
}
ALWAYS_BLOCKS = {
    *("language", "contract", "group", "column", "figure", "factor_as", "event", "provision", "clause"),
    *("exemption", "check", "carry", "timing", "action", "calendar", "market", "document", "section"),
    *("test", "equivalent", "languages", "phrase", "bands", "currency", "uncovered"),
}
FLAT_BLOCKS = {"clause", "exemption", "action", "timing"}
BLOCKS_AT_THE_MARGIN = {"term", "let", "factor_again"}
REPEATABLE = {
    *("alias", "choice", "term", "let", "require", "warn", "cite", "certainty", "with", "closed", "cells"),
    *("about", "open", "factor", "factor_again", "only_with", *ITEMS, *_EXPECTATIONS),
}
TEST_BLOCKS = ("test", "equivalent")
