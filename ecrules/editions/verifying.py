"""Whether a pack or an edition is still what its manifest says."""

from collections.abc import Mapping
from pathlib import Path

from ecrules.editions.records import edition_differences, is_edition
from ecrules.pack.manifest import changed_inputs, changed_outputs, read_manifest
from ecrules.pack.replay import replay_differences


def differences(folder: Path, moved: Mapping[str, Path], replay: bool) -> list[str]:
    """An edition outlives its inputs, and a replay does without them, so then only the `moved` ones count."""
    record = read_manifest(folder)
    is_frozen = is_edition(folder, record)
    found = list((edition_differences if is_frozen else changed_outputs)(folder, record))
    if moved or not (is_frozen or replay):
        found += changed_inputs(folder, record, moved)
    return [*found, *replay_differences(folder, record)] if replay else found
