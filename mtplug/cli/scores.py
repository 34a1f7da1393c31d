"""What the `evaluate` commands share."""

import json
from collections.abc import Callable
from dataclasses import asdict
from typing import Any

import click

from mtplug.cli.common import encoding_option, open_output, output_option, quiet_option

gold_columns_option = click.option(
    "--columns", metavar="A,B", help="The gold's columns, as header names or numbers from 1."
)


def scoring_parameters(function: Callable[..., None]) -> Callable[..., None]:
    """Add GOLD, HYPOTHESIS, --json, -o, --encoding and -q."""
    for add in (
        quiet_option,
        encoding_option,
        output_option,
        click.option("--json", "as_json", is_flag=True, help="Print one JSON object."),
        click.argument("hypothesis", default="-"),
        click.argument("gold"),
    ):
        function = add(function)
    return function


def print_scores(scores: Any, as_json: bool, output: str | None) -> None:
    """Print a result as it prints itself, or its fields as JSON."""
    with open_output(output) as stream:
        stream.write(f"{json.dumps(asdict(scores)) if as_json else scores}\n")
