"""Compares names the way people write them."""

import re
import unicodedata
from functools import lru_cache

_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})


@lru_cache(maxsize=4096)
def simplified(name: str) -> str:
    """Ignores case, spaces, punctuation and the spelling of umlauts."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", name).casefold().translate(_UMLAUTS))
