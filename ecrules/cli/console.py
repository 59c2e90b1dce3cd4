"""Standard output, standard error and the exit status."""

import gc
import glob
import os
import signal
import sys
import threading
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

from ecrules.diagnostics import Code, EcrulesError, Place, fail
from ecrules.diagnostics.messages import say
from ecrules.files.atomic import Content, pieces, write_file

_CLEAR_LINE = "\r" + " " * 60 + "\r"
_SHELL_EXPANDS = sys.platform != "win32"


class Progress:
    """One line on a terminal, and only there, once the work has taken half a second."""

    def __init__(self) -> None:
        self._due, self._shown = time.monotonic() + 0.5, False
        self.is_off = False

    def __call__(self, what: str, done: int, total: int) -> None:
        if time.monotonic() < self._due:
            return
        self._due = time.monotonic() + 0.1
        if sys.stderr.isatty() and not self.is_off:
            self._shown = True
            count = f": {done:,}" + (f" of {total:,}" if total else " rows") if done else ""
            click.echo(f"{_CLEAR_LINE}{what}{count}", err=True, nl=False)

    def clear(self) -> None:
        if self._shown:
            self._shown = False
            click.echo(_CLEAR_LINE, err=True, nl=False)


progress = Progress()


def tell(messages: Iterable[object]) -> None:
    progress.clear()
    for message in messages:
        click.echo(str(message), err=True)


def emit(content: Content | str, path: Path | None = None, inputs: Iterable[Path] = ()) -> None:
    """Writes a result to a file, or else to standard output, in UTF-8."""
    progress.clear()
    content = content.encode("utf-8", "replace") if isinstance(content, str) else content
    if path:
        write_file(path, content, inputs)
        progress.clear()
        return
    progress.is_off = sys.stdout.isatty()  # it would land amid the output
    output = sys.stdout.buffer
    try:
        output.writelines(pieces(content))
        output.flush()
    except OSError as error:
        # Python would try the rest again when it ends.
        os.dup2(os.open(os.devnull, os.O_WRONLY), output.fileno())
        if isinstance(error, BrokenPipeError):
            sys.exit(1)
        fail(
            Code.CANNOT_WRITE,
            say("cannot write: {reason}", reason=error.strerror),
            Place("standard output"),
            say("check the free space"),
        )


@contextmanager
def _short_lived() -> Iterator[None]:
    """Lets a kill clean up as Ctrl-C does, and spares the collector's passes over millions of cells."""
    can_signal = threading.current_thread() is threading.main_thread()
    handler = signal.signal(signal.SIGTERM, signal.default_int_handler) if can_signal else None
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()
        if can_signal:
            signal.signal(signal.SIGTERM, handler)


def _expanded(argument: str) -> list[str]:
    """Stands in for the shell on Windows. click's own way would read export1.csv for export[1].csv."""
    if argument == "~" or argument.startswith(("~/", "~\\")):
        argument = str(Path.home()) + argument[1:]
    if "*" in argument or "?" in argument:
        return sorted(glob.glob(argument.replace("[", "[[]"), recursive=True)) or [argument]  # noqa: PTH207
    return [argument]


class Program(click.Group):
    def main(self, args: Sequence[str] | None = None, *more: Any, **options: Any) -> Any:
        if args is None and not _SHELL_EXPANDS:
            args = [each for argument in sys.argv[1:] for each in _expanded(argument)]
        return super().main(args, *more, **options)

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with _short_lived():
                return super().invoke(ctx)
        except EcrulesError as error:
            tell([error])
        except OSError as error:
            tell([f"{error.filename or 'ecrules'}: error {Code.UNREADABLE_FILE}: {error.strerror or error}"])
        ctx.exit(1)
