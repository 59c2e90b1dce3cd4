"""The grammar of each language: declension, word order, numbers and dates. All words stand in the rules."""

from ecrules.speech.base import Grammar
from ecrules.speech.english import English
from ecrules.speech.german import German

GRAMMARS: dict[str, Grammar] = {"de": German(), "en": English()}
