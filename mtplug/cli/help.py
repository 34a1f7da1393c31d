"""How a command presents itself: the layout of its help, and what the shell can complete."""

import inspect
from collections.abc import Mapping
from typing import Any

import click

_EXAMPLES_HEADING = "\n\n\b\nExample"
_GENERAL = "--line-buffered --threads --encoding --quiet --help"
_PATH_METAVARS = ("FILE", "DIR", "PREFIX")


class Command(click.Command):
    """A command whose help groups the options by purpose and ends with the examples.

    `sections` maps each heading to its flags, with spaces between them, in the order to show.
    Options that it leaves out are listed after those. The examples are the docstring's last
    paragraph, which starts with "Example".
    """

    def __init__(
        self, *arguments: Any, sections: Mapping[str, str] | None = None, **settings: Any
    ) -> None:
        super().__init__(*arguments, **settings)
        self.sections = dict(sections or {})
        self.help, heading, examples = inspect.cleandoc(self.help or "").partition(
            _EXAMPLES_HEADING
        )
        self.epilog = (heading + examples).lstrip("\n")
        for option in self.params:
            if option.type is click.STRING and option.metavar in _PATH_METAVARS:
                option.type = click.Path(readable=False)  # It checks nothing, but completes names.

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for heading, options in self._grouped_options(ctx).items():
            if rows := [row for option in options if (row := option.get_help_record(ctx))]:
                with formatter.section(heading):
                    formatter.write_dl(rows)

    def format_epilog(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """Write the examples unwrapped, so that they can be pasted."""
        if self.epilog:
            formatter.write_paragraph()
            formatter.write(self.epilog.removeprefix("\b\n") + "\n")

    def _grouped_options(self, ctx: click.Context) -> dict[str, list[click.Option]]:
        left = [one for one in self.get_params(ctx) if isinstance(one, click.Option)]
        if not self.sections:
            return {"Options": left}

        def take(flags: str) -> list[click.Option]:
            taken = [option for flag in flags.split() for option in left if flag in option.opts]
            left[:] = [option for option in left if option not in taken]
            return taken

        groups = {heading: take(flags) for heading, flags in self.sections.items()}
        general = take(_GENERAL)
        return {**groups, "Other options": left, "General options": general}
