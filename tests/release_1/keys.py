"""keys.json lists the keys that release 1 gave in each kind of JSON. Later releases may only add to them."""

import json
from pathlib import Path

RELEASED = json.loads(Path(__file__).with_suffix(".json").read_text("utf-8"))


def key_paths(data, above=""):
    """Every key, written as in 'table.rows[].cells'."""
    if isinstance(data, list):
        for item in data:
            yield from key_paths(item, f"{above}[]")
    elif isinstance(data, dict):
        for key, value in data.items():
            yield (path := f"{above}.{key}" if above else key)
            yield from key_paths(value, path)


def lost_keys(name, data):
    return sorted(set(RELEASED[name]) - set(key_paths(data)))
