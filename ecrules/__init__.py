"""One set of rules for the figures and the circular of a Eurex corporate action.

The names below are the public API (docs/commands.md). Every submodule is internal.
"""

from ecrules.api import (
    Adjustment,
    Draft,
    adjust,
    approve,
    draft,
    issue,
    load_rules,
    proofread,
    reject,
    status,
    verify,
)
from ecrules.diagnostics import Diagnostic, EcrulesError, MissingTermError
from ecrules.editions.records import Edition
from ecrules.editions.steps import EventStatus
from ecrules.language.model.rulebook import Rulebook
from ecrules.version import __version__

__all__ = [
    "Adjustment",
    "Diagnostic",
    "Draft",
    "EcrulesError",
    "Edition",
    "EventStatus",
    "MissingTermError",
    "Rulebook",
    "__version__",
    "adjust",
    "approve",
    "draft",
    "issue",
    "load_rules",
    "proofread",
    "reject",
    "status",
    "verify",
]
