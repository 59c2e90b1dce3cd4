"""The command line: arguments in, one call, output out."""

import click

from ecrules.cli import editions, events, proofreading, review, rules, upgrade, workspace
from ecrules.cli.console import Program
from ecrules.version import __version__


@click.group(cls=Program, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="ecrules")
def main() -> None:
    """One set of rules for the figures and the circular of a Eurex corporate action."""


for command in (
    *(events.run, events.adjust, events.circular, events.explain, proofreading.proofread),
    *(editions.issue, editions.approve, editions.reject, editions.status, editions.verify),
    *(rules.check, review.review, rules.confirm, rules.test, rules.fmt, rules.diff, rules.doc),
    *(workspace.init, upgrade.upgrade, workspace.new, workspace.serve),
):
    main.add_command(command)
