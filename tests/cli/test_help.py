"""Every command's help shows all its options and ends with examples that work."""

import shlex
from itertools import groupby, takewhile

import click
import pytest
from support import run

from mtplug.cli import fast_align
from mtplug.cli.help import Command
from mtplug.cli.main import cli


def commands_under(name, command):
    if not isinstance(command, click.Group):
        return {name: command}
    found = {}
    for word in command.list_commands(None):
        found |= commands_under(f"{name} {word}", command.get_command(None, word))
    return found


COMMANDS = {**commands_under("mtplug", cli), "mtplug-fast-align": fast_align.command}


def help_of(command):
    return command.get_help(click.Context(command, info_name="command", terminal_width=100))


def calls_in(line):
    """The name and the arguments of each mtplug command in a shell pipeline."""
    for _, stage in groupby(shlex.split(line), "|".__eq__):
        words = [*takewhile(">".__ne__, stage)]
        while "=" in words[0]:
            words.pop(0)  # An environment variable.
        if words[0].startswith("mtplug"):
            length = next(n for n in (1, 2, 3) if " ".join(words[:n]) in COMMANDS)
            yield " ".join(words[:length]), words[length:]


@pytest.mark.parametrize("name", COMMANDS)
def test_help_ends_with_examples_that_parse(name):
    heading, *lines = help_of(COMMANDS[name]).split("\n\n")[-1].splitlines()
    assert heading.startswith("Example"), "use cls=Command, and end the docstring with an example"
    calls = [call for line in lines for call in calls_in(line)]
    assert name in dict(calls)
    for called, arguments in calls:
        COMMANDS[called].make_context(called, arguments)


@pytest.mark.parametrize("name", COMMANDS)
def test_sections_name_real_flags_once(name):
    listed = " ".join(COMMANDS[name].sections.values()).split()
    assert len(listed) == len(set(listed))
    assert set(listed) <= {flag for option in COMMANDS[name].params for flag in option.opts}


def test_sections_keep_their_order_and_an_option_without_one_still_shows():
    options = [click.Option([flag], is_flag=True) for flag in ("--quiet", "--new", "--b", "--a")]
    options.append(click.Option(["--secret"], hidden=True))
    text = "Do it.\n\n\b\nExample:\n  try"
    command = Command("try", params=options, sections={"First": "--a --b"}, help=text)
    assert " ".join(help_of(command).split()[3:]) == (
        "Do it. First: --a --b Other options: --new "
        "General options: --quiet --help Show this message and exit. Example: try"
    )


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("train translit", "plain,transliterator"),
        ("align --thresh", "plain,--threshold"),
        ("align --format w", "plain,words"),
        ("align corpus.en cor", "file,cor"),
        ("align --save mod", "file,mod"),
    ],
)
def test_shell_completion(typed, offered):
    asked = {"COMP_WORDS": f"mtplug {typed}", "COMP_CWORD": str(len(typed.split()))}
    assert run(env={"_MTPLUG_COMPLETE": "bash_complete", **asked}).stdout.split() == [offered]
