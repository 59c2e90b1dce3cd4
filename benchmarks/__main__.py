"""Runs the benchmark and prints its table as Markdown. Arguments name the parts to run; by default all."""

import compileall
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import ecrules
from benchmarks.inventories import EVENT, ISIN, R, write_inventory, write_workbook
from benchmarks.measuring import Command, Measure, require_agreement, side_by_side
from benchmarks.preview import preview_seconds

ECRULES = [sys.executable, "-m", "ecrules"]
IMPORT = [sys.executable, "-c", "import lark, attrs, jinja2, click"]
BARE_READ = (
    "import sys, python_calamine as c; "
    "c.CalamineWorkbook.from_path(sys.argv[1]).get_sheet_by_index(0).to_python()"
)
MILLION, EXPORT, ONE_SHARE = 1_000_000, 200_000, 2_000


def row(job: str, ours: Measure, other: str, theirs: float) -> None:
    memory = f", {ours.megabytes:.0f} MB" if ours.megabytes else ""
    print(
        (
            f"| {job} | {ours.seconds:.2f} s{memory} | {other}, {theirs:.2f} s | "
            f"**{ours.seconds / theirs:.2f}** |"
        ),
        flush=True,
    )


class Benchmark:
    def __init__(self, folder: Path) -> None:
        self.folder, self.event, self.output = folder, folder / "event.toml", folder / "ecrules.out.csv"
        subprocess.run([*ECRULES, "init", folder], check=True, stdout=subprocess.DEVNULL)
        self.event.write_text(EVENT, "utf-8")
        self.small = write_inventory(folder / "inventory.csv", ONE_SHARE, ONE_SHARE)

    def _adjust(self, inventory: Path) -> Command:
        return [*ECRULES, "adjust", self.event, inventory, "-o", self.output]

    def _run(self, inventory: Path) -> Command:
        return [*ECRULES, "run", self.event, inventory, "-o", self.folder / "pack"]

    def pack(self) -> None:
        small, large = (write_inventory(self.folder / f"{n}.csv", n, n) for n in (3_000, 30_000))
        found = side_by_side(
            {"import": IMPORT, "small": self._run(small), "large": self._run(large)}, rounds=5
        )
        row("`run`, 3,000 series, all formats", found["small"], "the import", found["import"].seconds)
        row("`run`, 30,000 series", found["large"], "that on 3,000", found["small"].seconds)

    def workbook(self) -> None:
        text = write_inventory(self.folder / "export.csv", EXPORT, ONE_SHARE)
        book = write_workbook(text)
        commands: dict[str, Command] = {
            "bare": [sys.executable, "-c", BARE_READ, book],
            "csv": self._adjust(text),
            "xlsx": self._adjust(book),
            "run": self._run(book),
        }
        found = side_by_side(commands, rounds=3)
        beyond = found["xlsx"]._replace(seconds=found["xlsx"].seconds - found["csv"].seconds)
        job = "`adjust`, XLSX of 200,000 rows, 2,000 on the share, beyond the same as CSV"
        row(job, beyond, "python-calamine's bare read", found["bare"].seconds)
        row("`run` on that workbook", found["run"], "its `adjust`", found["xlsx"].seconds)

    def million(self) -> None:
        for title, repeating in (("`adjust`, 1,000,000 series", True), ("The same, no value repeats", False)):
            inventory = write_inventory(self.folder / "large.csv", MILLION, MILLION, repeating)
            theirs = self.folder / "loop.out.csv"
            loop: Command = [sys.executable, "-m", "benchmarks.loop", inventory, theirs, ISIN, R]
            found = side_by_side(
                {"ecrules": self._adjust(inventory), "loop": loop}, rounds=3 if repeating else 1
            )
            require_agreement(self.output, theirs)
            row(title, found["ecrules"], "a hand loop", found["loop"].seconds)

    def mutants(self) -> None:
        test: Command = [*ECRULES, "test", self.folder / "rules"]
        whole, start = side_by_side({"test": test}, rounds=3)["test"], time.perf_counter()
        report = subprocess.run([*test, "--mutate"], check=True, capture_output=True, text=True).stdout
        count = int(re.findall(r"Mutants: (\d+)", report)[0])
        each = Measure((time.perf_counter() - start) / count, 0)
        row(f"`test --mutate`, for each of {count} mutants", each, "a whole `test`", whole.seconds)

    def small_jobs(self) -> None:
        adjust, edited = self._adjust(self.small), self.folder / "edited"
        shutil.copytree(self.folder / "rules", edited)
        edit_and_run = 'echo "# An edit." >> "$0" && exec "$@"'
        after_an_edit: Command = [
            "/bin/sh",
            "-c",
            edit_and_run,
            edited / "options.ecr",
            *adjust,
            "--rules",
            edited,
        ]
        commands: dict[str, Command] = {
            "`adjust`, 2,000 series": adjust,
            "`circular`, 2,000 series": [*ECRULES, "circular", self.event, self.small],
            "`adjust`, first run on edited rules": after_an_edit,
            "The same, with nothing cached": ["/usr/bin/env", "ECRULES_CACHE=off", *adjust],
        }
        found = side_by_side({"import": IMPORT, **commands}, rounds=9)
        for name in commands:
            row(name, found[name], "the import", found["import"].seconds)

    def preview(self) -> None:
        if seconds := preview_seconds(self.folder):
            print(f"| Workbench preview, 2,000 series | {seconds:.2f} s | | |")


def main() -> None:
    # As an installed wheel has it, even where Python is told to write no bytecode.
    compileall.compile_dir(Path(ecrules.__file__).parent, quiet=1)
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryDirectory() as cache:
        os.environ["ECRULES_CACHE"] = cache
        benchmark = Benchmark(Path(folder))
        print("| Job | ecrules | Against | Ratio |\n| --- | --- | --- | --- |")
        for part in sys.argv[1:] or ("pack", "workbook", "million", "mutants", "small_jobs", "preview"):
            getattr(benchmark, part)()


main()
