"""Compares names the way people write them."""

import re
import unicodedata

_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})


def simplified(name: str) -> str:
    """Ignores case, spaces, punctuation and the spelling of umlauts."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", name).casefold().translate(_UMLAUTS))
