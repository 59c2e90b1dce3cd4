"""Runs the benchmark and prints its tables as Markdown."""

import compileall
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import ecrules
from benchmarks.inventories import EVENT, ISIN, R, write_inventory
from benchmarks.measuring import Command, Measure, require_agreement, side_by_side
from benchmarks.preview import preview_seconds

ECRULES = [sys.executable, "-m", "ecrules"]
PEERS = {"loop": "loop", "zen-engine": "zen_engine", "polars": "dataframe"}
MILLION, ONE_SHARE = 1_000_000, 2_000
MORE_CLAUSES = {
    "100 more clauses, each with its own figure": "figure extra_{0} : shares\nclause extra_{0}\n"
    "  set extra_{0} = contract_size * R + {0}\n  round half up to 2 places\n",
    "100 more exceptions to one clause": "clause extra_{0}\n  exception to version\n"
    "  when strike = {0}\n  set version = version + 2\n",
}


def row(*cells: object) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def table(*titles: str) -> None:
    print()
    row(*titles)
    row(*["---"] * len(titles))


def shown(measure: Measure) -> str:
    return f"{measure.seconds:.2f} s, {measure.megabytes:.0f} MB"


class Benchmark:
    def __init__(self, folder: Path) -> None:
        self.folder, self.event = folder, folder / "event.toml"
        subprocess.run([*ECRULES, "init", folder], check=True, stdout=subprocess.DEVNULL)
        self.event.write_text(EVENT, "utf-8")
        self.small = write_inventory(folder / "inventory.csv", ONE_SHARE, ONE_SHARE)

    def adjust(self, inventory: Path, *options: str | Path) -> Command:
        return [*ECRULES, "adjust", self.event, inventory, "-o", self.folder / "ecrules.out.csv", *options]

    def against_peers(self, title: str, series: int, on_share: int, repeating: bool = True) -> None:
        inventory = write_inventory(self.folder / "large.csv", series, on_share, repeating)
        outputs = {name: self.folder / f"{name}.out.csv" for name in PEERS}
        peers: dict[str, Command] = {
            name: [sys.executable, "-m", f"benchmarks.peers.{module}", inventory, outputs[name], ISIN, R]
            for name, module in PEERS.items()
        }
        found = side_by_side({"ecrules": self.adjust(inventory), **peers}, rounds=5 if repeating else 1)
        for output in outputs.values():
            require_agreement(self.folder / "ecrules.out.csv", output)
        ours = found.pop("ecrules")
        row(title, shown(ours), *(f"**{ours.seconds / m.seconds:.2f}** ({shown(m)})" for m in found.values()))

    def small_jobs(self) -> None:
        commands: dict[str, Command] = {
            "the import": [sys.executable, "-c", "import lark, attrs, jinja2, click"],
            "`adjust`, 2,000 series": self.adjust(self.small),
            "`circular`, 2,000 series": [*ECRULES, "circular", self.event, self.small],
            "`test`, bundled rules": [*ECRULES, "test", self.folder / "rules"],
        }
        found = side_by_side(commands, rounds=15)
        for name, measure in found.items():
            row(name, shown(measure), f"**{measure.seconds / found['the import'].seconds:.1f}**")

    def with_clauses(self, clause: str, count: int) -> Path:
        """The bundled rules and as many more clauses."""
        rules = Path(
            shutil.copytree(self.folder / "rules", tempfile.mkdtemp(dir=self.folder), dirs_exist_ok=True)
        )
        (rules / "extra.ecr").write_text("".join(map(clause.format, range(count))), "utf-8")
        return rules

    def tenfold(self, title: str, once: Command, ten_times: Command) -> None:
        small, large = side_by_side({"once": once, "ten times": ten_times}, rounds=3).values()
        row(title, shown(small), shown(large), f"**{large.seconds / small.seconds:.1f}**")

    def growth(self) -> None:
        for title, on_share in (("all on the share", MILLION), ("2,000 on the share", ONE_SHARE)):
            files = (write_inventory(self.folder / f"{n}.csv", n, on_share) for n in (MILLION // 10, MILLION))
            self.tenfold(f"100,000 series, {title}", *map(self.adjust, files))
        for title, clause in MORE_CLAUSES.items():
            books = (self.with_clauses(clause, count) for count in (100, 1_000))
            self.tenfold(title, *(self.adjust(self.small, "--rules", each) for each in books))


def main() -> None:
    # As an installed wheel has it, even where Python is told to write no bytecode.
    compileall.compile_dir(Path(ecrules.__file__).parent, quiet=1)
    with tempfile.TemporaryDirectory() as folder:
        benchmark = Benchmark(Path(folder))
        table("Job", "ecrules", "× the import")
        benchmark.small_jobs()
        seconds = preview_seconds(benchmark.folder)
        row("workbench preview, 2,000 series", f"{seconds:.2f} s" if seconds else "no Chromium", "")
        table("`adjust`, 1,000,000 series", "ecrules", *(f"× {name}" for name in PEERS))
        benchmark.against_peers("all on the share", MILLION, MILLION)
        benchmark.against_peers("2,000 on the share", MILLION, ONE_SHARE)
        benchmark.against_peers("all on the share, no value repeats", MILLION, MILLION, repeating=False)
        table("Growth", "Once", "Ten times", "× the time")
        benchmark.growth()
    print("\nAll outputs agree.")


main()
