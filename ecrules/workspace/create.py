"""Makes a workspace: a copy of the rules with their tests, an example, and a CI job."""

import os
from pathlib import Path

from ecrules import bundled
from ecrules.diagnostics import Code, Place, fail
from ecrules.diagnostics.messages import say
from ecrules.files.atomic import reporting_failure, write_file
from ecrules.workspace.origin import RULES_FOLDER, files_in, origin_files

EXAMPLE = bundled.EXAMPLES / "meyer-burger"
_STARTER = Path(__file__).parent / "starter"


def starter_files() -> dict[str, bytes]:
    rules = files_in(bundled.RULES) | origin_files()
    return {
        **{f"{RULES_FOLDER}/{name}": content for name, content in rules.items()},
        **{name: (EXAMPLE / name).read_bytes() for name in ("event.toml", "inventory.csv")},
        "README.md": (_STARTER / "README.md").read_bytes(),
        ".gitattributes": (_STARTER / "gitattributes").read_bytes(),
        ".github/workflows/rules.yml": (_STARTER / "rules.yml").read_bytes(),
    }


def create_workspace(folder: Path) -> None:
    """Leaves files that exist as they are, and takes back what it wrote if it cannot finish."""
    with reporting_failure(folder):
        if os.path.lexists(folder / RULES_FOLDER):
            fail(
                Code.WOULD_OVERWRITE,
                say("the folder already has '{rules_folder}'", rules_folder=RULES_FOLDER),
                Place(str(folder)),
                say("choose a new folder"),
            )
        files = {name: data for name, data in starter_files().items() if not os.path.lexists(folder / name)}
        new_folders = {each for name in files for each in (folder / name).parents if not each.exists()}
        try:
            for name, content in files.items():
                write_file(folder / name, content)
        except BaseException:
            for name in files:
                if (folder / name).is_file():
                    (folder / name).unlink()
            for each in sorted(filter(Path.is_dir, new_folders), reverse=True):
                each.rmdir()
            raise
