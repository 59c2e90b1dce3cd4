"""The files that Explorer, Finder, Office and editors leave in a folder by themselves."""

import re
from pathlib import Path

_LITTER = re.compile(
    r"""
      \..*                                  # hidden: .DS_Store, ._NAME, .~lock.NAME#, and our own
    | ~.* | .*~                             # Office's locks and working copies, editors' backups
    | (?:eh)?thumbs(?:_vista)?\.db(?::encryptable)? | desktop\.ini | icon\r | __macosx | \$recycle\.bin
    | .*\.(?:tmp|wbk|xlk|asd|lnk)           # Office's temporary files and backups, shortcuts
    | .*:zone\.identifier
    | (?-i:(?=.*[A-F])[0-9A-F]{8})          # Excel, while it saves
    """,
    re.IGNORECASE | re.VERBOSE | re.DOTALL,
)


def is_litter(name: str) -> bool:
    return bool(_LITTER.fullmatch(name))


def files_below(folder: Path) -> list[str]:
    """By their paths from the folder, without litter. None if there is no such folder."""
    paths = (path.relative_to(folder) for path in folder.rglob("*") if not path.is_dir())
    return sorted(path.as_posix() for path in paths if not any(map(is_litter, path.parts)))
