"""One set of rules for the figures and the circular of a Eurex corporate action.

The names below are the public API (docs/commands.md). Every submodule is internal.
"""

from ecrules.api import Adjustment, Draft, adjust, draft, load_rules
from ecrules.diagnostics import Diagnostic, EcrulesError, MissingTermError
from ecrules.language.rulebook import Rulebook
from ecrules.version import __version__

__all__ = [
    "Adjustment",
    "Diagnostic",
    "Draft",
    "EcrulesError",
    "MissingTermError",
    "Rulebook",
    "__version__",
    "adjust",
    "draft",
    "load_rules",
]
