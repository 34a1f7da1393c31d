"""What the `evaluate` commands share."""

import json
from collections.abc import Callable
from dataclasses import asdict
from typing import Any

import click

from mtplug.cli import options
from mtplug.cli.output import open_output

scoring = options.together(
    click.argument("gold", type=options.text_file),
    options.main_input("hypothesis"),
    click.option("--json", "as_json", is_flag=True, help="Print one JSON object."),
    options.output,
    options.everywhere,
)


def print_scores(
    evaluate: Callable[..., Any], *, as_json: bool, output: str | None, **given: Any
) -> None:
    """Print the result of `evaluate` as it prints itself, or its fields as JSON."""
    with open_output(output) as stream:
        scores = evaluate(**given)
        stream.write(f"{json.dumps(asdict(scores)) if as_json else scores}\n")
