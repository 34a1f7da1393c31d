"""The commands' vocabulary: each option that several of them take is defined here, once."""

import logging
from collections.abc import Callable
from typing import Any, TypeAlias

import click

from mtplug import _progress
from mtplug.text.lines import LiveFile, TextFile

Decorator: TypeAlias = Callable[[Callable[..., None]], Callable[..., None]]

SYMMETRIZATION_METHODS = (
    "intersection",
    "union",
    "grow-diag",
    "grow-diag-final",
    "grow-diag-final-and",
)
INPUT_FORMATS = (
    *("text", "json", "jsonl", "csv", "tsv", "po"),
    *("srt", "vtt", "ass", "markdown", "html", "xml"),
)
_MAX_CANDIDATES = 1000
_READING = "mtplug.reading"


class _InputFile(click.ParamType):  # type: ignore[type-arg, unused-ignore]
    """The type of every input: a file's name, with what the options say of how to read it."""

    name = "file"

    def convert(
        self, value: str, param: click.Parameter | None, ctx: click.Context | None
    ) -> TextFile:
        return TextFile(value, **(ctx or click.get_current_context()).meta.get(_READING, {}))

    def shell_complete(
        self, ctx: click.Context, param: click.Parameter, incomplete: str
    ) -> list[Any]:
        return click.Path().shell_complete(ctx, param, incomplete)


text_file = _InputFile()


def live(text: TextFile, is_line_buffered: bool) -> TextFile:
    """The main input, marked so that no reader looks ahead if --line-buffered was given."""
    return LiveFile(**vars(text)) if is_line_buffered else text


def together(*decorators: Decorator) -> Decorator:
    """One decorator that does as these would, written one under the other."""

    def decorate(function: Callable[..., None]) -> Callable[..., None]:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return decorate


def main_input(name: str, shown: str | None = None) -> Decorator:
    """An argument that names a file, and stands for standard input if it is left out."""
    return click.argument(name, type=text_file, default="-", metavar=f"[{shown or name.upper()}]")


def file(flag: str, text: str, *, shown: str = "FILE", required: bool = False) -> Decorator:
    """An option that names an input."""
    return click.option(flag, type=text_file, metavar=shown, required=required, help=text)


def number(
    *flags: str, text: str, high: int | None = None, default: int | None = None
) -> Decorator:
    """An option that takes a whole number from 1."""
    kind = click.IntRange(1, high)
    return click.option(
        *flags, type=kind, metavar="N", default=default, show_default=True, help=text
    )


def share(flag: str, text: str, *, default: float | None = None) -> Decorator:
    """An option that takes a number from 0 to 1."""
    kind = click.FloatRange(0, 1)
    return click.option(flag, type=kind, metavar="P", default=default, show_default=True, help=text)


def choice(*flags: str, among: tuple[str, ...], text: str, default: str | None = None) -> Decorator:
    """An option that takes one of a few names. A long list of them belongs in the `text`."""
    shown = "NAME" if len("|".join(among)) > 30 else None
    kind = click.Choice(among)
    return click.option(
        *flags, type=kind, metavar=shown, default=default, show_default=True, help=text
    )


def model(text: str, *, required: bool = False) -> Decorator:
    return click.option("--model", metavar="DIR", required=required, help=text)


def columns(whose: str, more: str = "") -> Decorator:
    text = f"The source and target columns of {whose}, by header name or number from 1{more}."
    return click.option("--columns", metavar="A,B", help=text)


def nbest(
    text: str, *, high: int | None = _MAX_CANDIDATES, default: int | None = None
) -> Decorator:
    return number("-n", "--nbest", "n", text=text, high=high, default=default)


def translit_weight(more: str) -> Decorator:
    text = f"The counts that a word's transliterations share{more}"
    return click.option("--lambda", "translit_weight", type=float, metavar="N", help=text)


def _reading(flag: str, **settings: Any) -> Decorator:
    """An option that sets the field of its name in every `TextFile` of the command."""

    def remember(context: click.Context, option: click.Parameter, value: object) -> None:
        context.meta.setdefault(_READING, {})[option.name] = value

    # It is eager because `text_file` needs it, wherever it stands on the command line.
    return click.option(flag, is_eager=True, expose_value=False, callback=remember, **settings)


def _set_quiet(_context: click.Context, _option: click.Parameter, is_quiet: bool) -> None:
    if is_quiet:
        logging.getLogger("mtplug").setLevel(logging.WARNING)
        _progress.display = None


def _by_column(
    context: click.Context, _: click.Parameter, given: tuple[str, ...]
) -> dict[str, Any]:
    parts = [text.partition("=") for text in given]
    if not all(name and path for name, _, path in parts):
        raise click.BadParameter("expected a column and a path, such as he=hebrew-ipa.tsv", context)
    return {name: text_file(path) for name, _, path in parts}


skip_line_numbers = _reading(
    "--skip-line-numbers",
    is_flag=True,
    help="Leave out the number that starts each line of parallel text or links.",
)
one_based_gold = click.option(
    "--one-based-gold", is_flag=True, help="The gold counts positions from 1."
)
corpus_layout = together(
    columns("a corpus in one file", ", or its JSON keys or TMX languages"), skip_line_numbers
)
parallel_text = together(
    main_input("source", "SRC"),
    click.argument("target", type=text_file, metavar="[TGT]", required=False),
    corpus_layout,
)
output = click.option(
    "-o", "--output", metavar="FILE", help="Write here instead of to standard output."
)
model_output = click.option(
    "-o", "--output", metavar="DIR", required=True, help="The model folder to write."
)
threads = number(
    "--threads", text="Threads to use; the result is the same at any number.  [default: all cores]"
)
encoding = _reading(
    "--encoding",
    metavar="NAME",
    help="Encoding of the input, if it is not UTF-8 or UTF-16.",
)
quiet = click.option(
    "-q",
    "--quiet",
    is_flag=True,
    expose_value=False,
    callback=_set_quiet,
    help="Print only warnings and errors to standard error.",
)
everywhere = together(encoding, quiet)
input_format = choice(
    "--input-format",
    among=INPUT_FORMATS,
    text=f"The kind of document, of which only the prose changes: {', '.join(INPUT_FORMATS)}.  "
    "[default: by the file's extension, or else text]",
)
line_buffered = click.option(
    "--line-buffered", is_flag=True, help="Answer each sentence or word before reading the next."
)
save = click.option("--save", metavar="DIR", help="Also save what was learned, as a model folder.")
scheduler = click.option("--scheduler", metavar="ADDRESS", help="Train on this Dask cluster.")
eflomal_priors = click.option(
    "--eflomal-priors", metavar="FILE", help="Also write the mined pairs as priors for eflomal."
)
builtin = click.option(
    "--builtin/--no-builtin",
    default=True,
    help="For Hindi to Urdu, add to what the built-in model knows.  [default: on]",
)
lm = click.option("--lm", metavar="FILE", help="A target language model: ARPA or kenlm binary.")
word_lists = together(
    file("--lexicon", "Target words to prefer, with any frequencies."),
    file("--dictionary", "Word pairs that override the model.", shown="PAIRS"),
)
converters = click.option(
    "--converter",
    "converters",
    metavar="A=PATH",
    multiple=True,
    callback=_by_column,
    help="What turns supplement A into the interlingua: a model folder, or pairs to train one on. "
    "Repeat it for each column.",
)
translating = together(
    main_input("text"),
    model("A model folder with a translator.  [default: built-in Hindi-Urdu]"),
    choice(
        "--translit",
        among=("all", "oov", "none"),
        default="all",
        text="Which words offer transliterations. With none, unknown words stay as they are.",
    ),
    file("--glossary", "Words and phrases, with what they must become.", shown="PAIRS"),
)
viewing = together(
    number("--first", default=1, text="The first to show."),
    number("--count", default=100, text="How many to show."),
    output,
    everywhere,
)
