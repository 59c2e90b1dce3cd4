"""The rules' own words for their names, in the page's language."""

from typing import Any

from ecrules.events.read_event import PRODUCTS, fields_of
from ecrules.job import Job
from ecrules.language.loading.phrasebook import phrase_wording
from ecrules.language.model import declarations as d
from ecrules.language.model.namespace import EVENT_KEYS
from ecrules.language.model.phrases import PHRASES
from ecrules.language.model.rulebook import Rulebook
from ecrules.speech import GRAMMARS
from ecrules.speech.base import capitalised
from ecrules.workbench.forms import form_field


def spoken(rules: Rulebook, language: str) -> str:
    """The rules may have words in one language only."""
    return language if language in rules.languages else rules.languages[0]


def _label(rules: Rulebook, node: d.Declaration, language: str) -> str:
    language = spoken(rules, language)
    is_key = node.name in EVENT_KEYS and node.name in PHRASES
    wording = phrase_wording(rules, node.name, language) if is_key else node.wording(language)
    text = GRAMMARS[language].noun(wording.text, dict(wording.forms), False).label if wording else ""
    return capitalised(text.partition("{")[0].strip() or node.name.replace("_", " "))


def label_of(job: Job, name: str, language: str) -> str:
    symbol = job.context.symbols.get(name)
    return _label(job.rules, symbol.declaration, language) if symbol else name


def labelled_forms(rules: Rulebook, language: str) -> list[dict[str, Any]]:
    def fields(kind: d.EventKind) -> list[dict[str, Any]]:
        found = [
            form_field(each, kind) | {"label": _label(rules, each, language), "type": each.type.name}
            for each in fields_of(rules, kind).values()
            if each.name != "kind"
        ]
        return [*found, {"name": PRODUCTS, "label": PRODUCTS}]

    return [
        {"name": name, "label": _label(rules, kind, language), "fields": fields(kind)}
        for name, kind in rules.kinds.items()
    ]
