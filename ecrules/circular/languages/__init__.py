"""The grammar of each language. The trade's words stand in the rules."""

from ecrules.circular.languages.base import Language
from ecrules.circular.languages.english import English
from ecrules.circular.languages.german import German

BY_CODE: dict[str, Language] = {"de": German(), "en": English()}
