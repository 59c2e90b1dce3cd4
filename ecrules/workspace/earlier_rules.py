"""The rules as they were before an edit, against which a review shows what changes."""

import io
import subprocess
import zipfile
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from ecrules.diagnostics import EcrulesError
from ecrules.diagnostics.messages import Message, say
from ecrules.files.atomic import write_file
from ecrules.files.text import decode
from ecrules.files.zips import zip_bytes
from ecrules.language.loading.compiling import compile_rules
from ecrules.language.model.rulebook import RECORD, Rulebook
from ecrules.workspace.origin import HIDDEN, original_files

_REVIEWED = "reviewed.zip"
_SECONDS_FOR_GIT = 20


class EarlierRules(NamedTuple):
    rules: Rulebook
    since: Message


def _unzipped(content: bytes) -> dict[str, bytes]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def _committed(folder: Path) -> Mapping[str, bytes]:
    command = ["git", "archive", "--format=zip", "HEAD", "."]
    return _unzipped(
        subprocess.run(command, cwd=folder, capture_output=True, check=True, timeout=_SECONDS_FOR_GIT).stdout
    )


def _snapshot(folder: Path) -> Path:
    return folder.parent / HIDDEN / f"{folder.resolve().name}-{_REVIEWED}"


def _reviewed(folder: Path) -> Mapping[str, bytes]:
    return _unzipped(_snapshot(folder).read_bytes())


def earlier_rules(present: Rulebook) -> EarlierRules | None:
    """The first that can be had: the last commit, the last finished review, or the release's own rules."""
    sources = (
        (_committed, say("the last commit")),
        (_reviewed, say("the last review")),
        (original_files, say("the rules were created or upgraded")),
    )
    for read, since in sources:
        with suppress(EcrulesError, OSError, subprocess.SubprocessError, zipfile.BadZipFile):
            files = read(present.folder)
            texts = {
                name: decode(files[name], name) for name in files if name.endswith(".ecr") or name == RECORD
            }
            return EarlierRules(compile_rules(texts, present.folder, present.prefix), since)
    return None


def keep_as_reviewed(rules: Rulebook) -> None:
    """It serves only the next review, so a folder that cannot be written does without."""
    path = _snapshot(rules.folder)
    with suppress(EcrulesError, OSError):
        path.parent.mkdir(exist_ok=True)
        write_file(path.parent / ".gitignore", b"*\n")
        write_file(path, zip_bytes({name: text.encode() for name, text in rules.texts.items()}))
