"""Where the grammar, the rules and the examples that ship with the program lie."""

from pathlib import Path

_PACKAGE = Path(__file__).parent
# A wheel carries the folders inside the package; in a checkout they lie beside it.
_ROOT = _PACKAGE / "shipped" if (_PACKAGE / "shipped").is_dir() else _PACKAGE.parent

GRAMMAR = _ROOT / "grammar" / "ecr.lark"
RULES = _ROOT / "rules"
EXAMPLES = _ROOT / "examples"
RELEASES = _ROOT / "releases"  # NUMBER/rules holds the rules as that release shipped them

# For rules that lack a phrase. Those of release 1 keep its drafts as they were; the others name no exchange.
RELEASE_1_PHRASES = _ROOT / "defaults" / "language_1.ecr"
DEFAULT_PHRASES = (
    RULES / "phrases.ecr",
    _ROOT / "defaults" / "marks.ecr",
    RULES / "documents" / "workbook.ecr",
    RULES / "documents" / "proofreading.ecr",
)
