"""Times whole processes, and compares what they wrote."""

import csv
import subprocess
import sys
from collections.abc import Mapping, Sequence
from decimal import Decimal
from pathlib import Path
from statistics import median
from typing import NamedTuple

from benchmarks.loop import RESULTS

Command = Sequence[str | Path]


class Measure(NamedTuple):
    seconds: float
    megabytes: float


# A child's peak memory starts at its parent's, so a bare interpreter starts each command.
_LAUNCHER = """
import os, sys, time
quiet = [(os.POSIX_SPAWN_OPEN, stream, os.devnull, os.O_WRONLY, 0) for stream in (1, 2)]
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ, file_actions=quiet), 0)
print(status, time.perf_counter() - start, usage.ru_maxrss * 1024 / 1e6)
"""


def _once(command: Command) -> Measure:
    status, *measured = subprocess.check_output([sys.executable, "-S", "-c", _LAUNCHER, *command]).split()
    if int(status):
        raise SystemExit(f"failed: {' '.join(map(str, command))}")
    return Measure(*map(float, measured))


def side_by_side(commands: Mapping[str, Command], rounds: int) -> dict[str, Measure]:
    """The median time and the peak memory. The commands take turns, so that all meet the same machine."""
    runs = [{name: _once(command) for name, command in commands.items()} for _ in range(rounds)]
    return {
        name: Measure(median(run[name].seconds for run in runs), max(run[name].megabytes for run in runs))
        for name in commands
    }


def require_agreement(ours: Path, theirs: Path) -> None:
    with ours.open(newline="") as first, theirs.open(newline="") as second:
        for mine, other in zip(csv.DictReader(first), csv.DictReader(second), strict=True):
            for name in ("product", *RESULTS):
                a, b = mine[name], other[name]
                if a != b and not (
                    name not in ("product", "status") and a and b and Decimal(a) == Decimal(b)
                ):
                    raise SystemExit(f"{theirs.name} disagrees on {name}: {b}, against {mine}")
