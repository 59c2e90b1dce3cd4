"""What befalls a workspace: merges in git, and kills."""

import os
import subprocess
import sys

import pytest

needs_fork = pytest.mark.skipif(not hasattr(os, "fork"), reason="a kill is played in a forked process")
KILLED = 9


def git(*arguments, check=True):
    settings = ("user.name=Desk", "user.email=desk@example.invalid", "core.autocrlf=false", "gc.auto=0")
    command = ["git", *(part for each in settings for part in ("-c", each)), *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0 or not check, done.stderr
    return done.stdout


def commit():
    git("add", "-A")
    git("commit", "-q", "--allow-empty", "-m", "work")


def conflicted():
    return git("diff", "--name-only", "--diff-filter=U", "-z").split("\0")[:-1]


def merge(revision, side_for=lambda name: "ours"):
    """Settles each conflict by file, as people do. A side of None leaves git's marks in the file."""
    git("merge", "--no-commit", "--no-ff", revision, check=False)
    for name in conflicted():
        if side := side_for(name):
            git("checkout", f"--{side}", "--", name, check=False)
    commit()


def killed(work, step):
    """Ends `work` without any clean-up before its `step`th change to a folder. False if it got through."""
    if child := os.fork():
        return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == KILLED
    steps = iter(range(step))

    def count(event, arguments):
        creates_a_file = event == "open" and arguments[1] == "x"
        if not (creates_a_file or event in ("os.rename", "os.remove", "os.rmdir")):
            return
        # The many files of a replay are all written alike.
        if "replay" not in str(arguments[0]) and next(steps, None) is None:
            os._exit(KILLED)

    try:
        sys.addaudithook(count)
        work()
    finally:
        os._exit(0)
