"""What the tests that hold a release have in common."""

import hashlib
import json
import re

import pytest

from tests.support import snapshot


def digest(folder):
    found = hashlib.sha256()
    for name, content in sorted(snapshot(folder).items()):
        found.update(f"{name}\0{len(content)}\0".encode() + content)
    return found.hexdigest()


def ci_steps(workspace):
    return re.findall(r"- run: ecrules (.*)", (workspace / ".github/workflows/rules.yml").read_text("utf-8"))


def marked_if_slow(step):
    return pytest.param(step, marks=[pytest.mark.slow] if "--mutate" in step else [])


def key_paths(data, above=""):
    """Every key, written as in 'table.rows[].cells'."""
    if isinstance(data, list):
        for item in data:
            yield from key_paths(item, f"{above}[]")
    elif isinstance(data, dict):
        for key, value in data.items():
            yield (path := f"{above}.{key}" if above else key)
            yield from key_paths(value, path)


class ReleasedKeys:
    """A file with the keys that a release gave in each kind of JSON. Later releases may only add to them."""

    def __init__(self, file):
        self._keys = json.loads(file.read_text("utf-8"))

    def lost(self, name, data):
        return sorted(set(self._keys[name]) - set(key_paths(data)))
