"""Keeps git from changing a pack's line ends, and with them its hashes."""

import os
import re
from pathlib import Path

ATTRIBUTES = ".gitattributes"
# By name, as the user's own files may share the folder.
PACK_ATTRIBUTES = b"""# The manifest records the hashes of these files, so git must change no line end.
/.gitattributes -text
/actions.csv -text
/adjustments.* -text
/circular.* -text
/inventory.csv -text
/manifest.json -text
/replay/** -text
/result.* -text
"""
_KEEPS_ALL = re.compile(rb"^\*[ \t]+-text\s*$", re.MULTILINE)  # as in a workspace


def needs_attributes(folder: Path) -> bool:
    """Only in a repository, so that other users find no strange file in their packs."""
    if os.path.lexists(folder / ATTRIBUTES):
        return False
    try:
        for each in (folder.resolve(), *folder.resolve().parents):
            if (each / ATTRIBUTES).is_file() and _KEEPS_ALL.search((each / ATTRIBUTES).read_bytes()):
                return False
            if (each / ".git").exists():
                return True
    except OSError:
        pass  # A folder above that we may not read is no reason to write no pack.
    return False
