"""The audit record of a pack, and the check whether a pack still matches it."""

import hashlib
import json
import os
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from ecrules import bundled
from ecrules.diagnostics import Code, EcrulesError, Place, fail
from ecrules.diagnostics.messages import say
from ecrules.files.litter import files_below, is_litter
from ecrules.files.source import Source
from ecrules.files.text import read_text
from ecrules.job import Job
from ecrules.language.loading.loader import read_rule_texts
from ecrules.pack.report import Report
from ecrules.version import __version__

MANIFEST = "manifest.json"
FORMAT_VERSION = 1
REPLAY = "replay"  # the folder with what a pack was made from
PACK_FILE = re.compile(
    r"(?:circular|result|update|correction|cancellation)\.[a-z]{2}(?:\.attachment)?\.[a-z]+"
    rf"|adjustments\.[a-z]+|(?:actions|inventory)\.csv|{REPLAY}(?:/[^./\\:\n][^/\\:\n]*)+"
)
LATER_FORMAT = say("this manifest is of a later format")
_MOST_BYTES = 10_000_000

Record = dict[str, Any]


def _relative(path: Path, folder: Path) -> str:
    """So that a pack stays checkable when it moves together with its inputs, and names no machine."""
    try:
        return Path(os.path.relpath(path.resolve(), folder.resolve())).as_posix()
    except ValueError:  # on another Windows drive
        return path.resolve().as_posix()


def rule_hashes(texts: Mapping[str, str]) -> dict[str, str]:
    return {name: hashlib.sha256(texts[name].encode()).hexdigest() for name in sorted(texts)}


def manifest_record(
    job: Job,
    facts: Report,
    waiting_for: list[str],
    outputs: Mapping[str, str],
    folder: Path,
) -> Record:
    rules = job.rules
    return {
        "format_version": FORMAT_VERSION,
        "ecrules_version": __version__,
        **facts.as_json(rules),
        "waiting_for": waiting_for,
        "options": {
            "set": sorted(name for name, place in job.event.places.items() if place.file != job.event.file),
            "decimal": job.options.decimal,
            "sheet": job.options.sheet,
        },
        "inputs": {
            role: {"path": _relative(Path(source.name), folder), "sha256": source.sha256()}
            for role, source in job.sources.items()
        },
        "rules": {
            "path": None if rules.folder == bundled.RULES else _relative(rules.folder, folder),
            "sha256": rule_hashes(rules.texts),
        },
        "outputs": dict(sorted(outputs.items())),
    }


def json_bytes(record: Mapping[str, Any]) -> bytes:
    return (json.dumps(record, ensure_ascii=False, indent=2) + "\n").encode("utf-8", "backslashreplace")


def read_manifest(folder: Path) -> Record:
    place = Place(str(folder / MANIFEST))
    text = read_text(folder / MANIFEST, _MOST_BYTES)
    try:
        record: dict[str, Any] = json.loads(text)
        if record["format_version"] > FORMAT_VERSION:
            fail(Code.BAD_MANIFEST, LATER_FORMAT, place, say("update ecrules"))
        texts = [record["ecrules_version"], record["rules"]["path"] or "", *record["outputs"].values()]
        texts += [
            *record["rules"]["sha256"].values(),
            *(i[key] for i in record["inputs"].values() for key in ("path", "sha256")),
        ]
        # The names decide what a later run removes, so they must be those of a pack.
        if all(isinstance(each, str) and "\0" not in each for each in texts) and all(
            map(PACK_FILE.fullmatch, record["outputs"])
        ):
            return record
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        pass
    fail(
        Code.BAD_MANIFEST,
        say("this is not the manifest of a pack, or it is damaged"),
        place,
        say("run again into a new folder"),
    )


def file_differences(what: str, path: Path, sha256: str, hint: str = "") -> Iterator[str]:
    if not path.is_file():
        yield f"{what} is missing{hint}"
    elif Source(str(path)).sha256() != sha256:
        yield f"{what} has changed"


def _were_released(hashes: Mapping[str, str]) -> bool:
    return any(rule_hashes(read_rule_texts(rules)) == hashes for rules in bundled.RELEASES.glob("*/rules"))


def changed_outputs(folder: Path, record: Record) -> Iterator[str]:
    for name, sha256 in record["outputs"].items():
        yield from file_differences(f"output {name}", folder / name, sha256)
    names = [path.name for path in sorted(folder.iterdir()) if not is_litter(path.name)]
    if any(name.startswith(f"{REPLAY}/") for name in record["outputs"]):
        names += [f"{REPLAY}/{name}" for name in files_below(folder / REPLAY)]
    for name in names:
        if PACK_FILE.fullmatch(name) and name not in record["outputs"]:
            yield f"{name} is not part of this pack"


def changed_inputs(folder: Path, record: Record, moved: Mapping[str, Path]) -> Iterator[str]:
    """`moved` gives the present place of the event, inventory, products, template or rules."""
    for role, entry in record["inputs"].items():
        path = moved.get(role) or (folder.resolve() / entry["path"]).resolve()
        yield from file_differences(
            f"{role} {path}", path, entry["sha256"], f" (if it has moved, pass --{role.split()[0]})"
        )
    recorded = record["rules"]
    if not (recorded["path"] or moved.get("rules")) and _were_released(recorded["sha256"]):
        return
    rules = moved.get("rules") or (
        (folder.resolve() / recorded["path"]).resolve() if recorded["path"] else bundled.RULES
    )
    try:
        now = rule_hashes(read_rule_texts(rules))
    except EcrulesError:
        yield f"the rules in {rules} cannot be read (if they have moved, pass --rules)"
        return
    for name in sorted({*now, *recorded["sha256"]}):
        if now.get(name) != recorded["sha256"].get(name):
            yield f"rule file {name} " + (
                "is missing" if name not in now else "has changed" if name in recorded["sha256"] else "is new"
            )
