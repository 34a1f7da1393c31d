"""`mtplug evaluate links`."""

from typing import Any

import click

import mtplug
from mtplug.cli.scores import print_scores, scoring


@click.command()
@click.option("--one-based-gold", is_flag=True, help="The gold counts positions from 1.")
@scoring
def command(**given: Any) -> None:
    """Score word links: precision, recall, F1 and AER.

    Both files have a line of source-target links per sentence pair. GOLD may mark possible links
    as i?j or ipj, and may cover only the first lines of HYPOTHESIS (default: standard input).
    """
    print_scores(mtplug.evaluate_links, **given)
