"""What a release offered, it offers for good.

`released.txt` has a line for each public function, class and command, with all that a caller may
lean on: positions, defaults and members; flags, with `=` for each value and `!` if they are needed.
Add to it when you add to the API. Never take anything out.
"""

import dataclasses
import inspect

import click
from support import ROOT

import mtplug
from mtplug.cli import fast_align
from mtplug.cli.main import cli

PROTOCOLS = ("__iter__", "__len__", "__getitem__")
BASES = (tuple, ValueError, Exception, mtplug.MtplugError)


def parameters(function):
    given = inspect.signature(function).parameters.values()
    public = [one for one in given if one.name not in ("self", "cls") and one.name[0] != "_"]
    for position, one in enumerate(public, 1):
        place = "" if one.kind is one.KEYWORD_ONLY else f"{position}:"
        default = "" if one.default is one.empty else f"={one.default!r}"
        yield f"{place}{'*' * (one.kind is one.VAR_POSITIONAL)}{one.name}{default}"


def class_surface(name, cls):
    fields = getattr(cls, "_fields", ())
    if dataclasses.is_dataclass(cls):
        fields = [field.name for field in dataclasses.fields(cls)]
    members = {key for key in vars(cls) if key[0] != "_" or key in PROTOCOLS} - set(fields)
    bases = [base for base in cls.__mro__[1:] if base in BASES]
    yield (
        name,
        [
            *(f"is:{base.__name__}" for base in bases),
            *(f"{position}:{field}" for position, field in enumerate(fields, 1) if field[0] != "_"),
            *(parameters(cls) if "__init__" in vars(cls) and not fields else ()),
            *(f".{member}" for member in sorted(members)),
        ],
    )
    for member in sorted(members - set(PROTOCOLS)):
        if inspect.isroutine(getattr(cls, member)):
            yield f"{name}.{member}", list(parameters(getattr(cls, member)))


def command_surface(name, command):
    if isinstance(command, click.Group):
        context = click.Context(command)
        for word in command.list_commands(context):
            yield from command_surface(f"{name} {word}", command.get_command(context, word))
        return
    arguments = [one for one in command.params if isinstance(one, click.Argument)]
    facts = [f"{at}:argument" for at, _ in enumerate(arguments, 1)]
    facts += [f"{at}:optional" for at, one in enumerate(arguments, 1) if not one.required]
    for option in (one for one in command.params if isinstance(one, click.Option)):
        for flag in (*option.opts, *option.secondary_opts):
            facts.append(
                flag + ("" if option.is_flag else "=" * option.nargs) + "!" * option.required
            )
        facts += [f"{option.opts[0]}={choice}" for choice in getattr(option.type, "choices", ())]
    yield name, facts


def surface():
    for name in mtplug.__all__:
        value = getattr(mtplug, name)
        if inspect.isclass(value):
            yield from class_surface(name, value)
        else:
            yield name, list(parameters(value))
    yield from command_surface("mtplug", cli)
    yield from command_surface("mtplug-fast-align", fast_align.command)


def facts_of(entries):
    return {(name, fact) for name, facts in entries for fact in ("", *facts)}


def released():
    lines = (ROOT / "tests" / "released.txt").read_text("utf-8").splitlines()
    return facts_of((line.partition("\t")[0], line.partition("\t")[2].split()) for line in lines)


def test_all_that_was_released_is_still_there():
    assert sorted(released() - facts_of(surface())) == []


def test_nothing_becomes_public_by_accident():
    assert sorted(facts_of(surface()) - released()) == []
