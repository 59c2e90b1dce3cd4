import shutil

import pytest

from ecrules import limits
from tests.support import process, write

FOREIGN = {
    "spec.ecr": 'test "<%= name %>" do\n  event = 1\nend\n',
    "recording.ecr": bytes(range(256)),
    "large.ecr": "x\n" * limits.RULE_FILE_BYTES,
}


def collected():
    result = process("-q", "--collect-only", module="pytest")
    assert result.returncode == 0, result.stdout
    return [line for line in result.stdout.splitlines() if "::" in line]


@pytest.mark.parametrize("folder", [".", "src/views", "rules"])
def test_another_projects_files_are_left_alone(folder):
    write("test_theirs.py", "def test_it(): pass")
    for name, content in FOREIGN.items():
        write(f"{folder}/{name}", content)
    assert collected() == ["test_theirs.py::test_it"]


def test_rules_are_found_beside_such_files_and_under_any_name(workspace):
    ours = collected()
    for name, content in FOREIGN.items():
        write(name, content)
    shutil.move("rules", write("desk/README", "").with_name("house"))
    assert collected() == [line.replace("rules/", "desk/house/", 1) for line in ours]


def test_an_unreadable_file_among_our_rules_is_reported(workspace):
    write("rules/tests/mine.ecr", FOREIGN["recording.ecr"])
    result = process("-q", "--collect-only", module="pytest")
    assert result.returncode and "mine.ecr" in result.stdout
