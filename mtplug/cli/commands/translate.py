"""`mtplug translate`."""

import gc

import click

from mtplug.cli import common
from mtplug.text.lines import TextFile, is_typed


@click.command()
@click.argument("text", default="-")
@click.option(
    "--model", metavar="DIR", help="A trained translator.  [default: built-in Hindi-Urdu]"
)
@common.translit_option
@common.glossary_option
@click.option(
    "--translate-foreign",
    is_flag=True,
    help="Translate words in other scripts (English in Hindi) where the training text did.",
)
@click.option(
    "-n",
    "--nbest",
    type=click.IntRange(1, 1000),
    metavar="N",
    help="Give up to N translations of each line, in Moses' n-best format.",
)
@click.option("--explain", is_flag=True, help="Show for each word what competed and what won.")
@click.option(
    "--beam",
    type=click.IntRange(min=1),
    metavar="N",
    help="Hypotheses kept at each word.  [default: the model's]",
)
@common.line_buffered_option
@common.output_option
@common.threads_option
@common.encoding_option
@common.quiet_option
def command(
    text: str,
    model: str | None,
    translit: str,
    glossary: str | None,
    translate_foreign: bool,
    nbest: int | None,
    explain: bool,
    beam: int | None,
    line_buffered: bool,
    output: str | None,
    threads: int | None,
    encoding: str | None,
) -> None:
    """Translate raw text, line by line.

    Each word's translations and transliterations compete, and the context decides. Numbers, words
    in other scripts, addresses and markup are kept.

    \b
    Examples:
      echo "आप कैसे हैं?" | mtplug translate
      mtplug translate news.hi --model hi-ur --glossary terms.tsv -o news.ur
    """
    if explain and nbest:
        raise click.UsageError("--explain and --nbest do not go together")
    from mtplug.decoder.translator import Request, Translator

    gc.set_threshold(200_000)  # The search makes millions of tuples, and no cycles.
    with common.open_output(output) as stream:
        translator = Translator.builtin() if model is None else Translator.load(model)
        terms = common.text_file(glossary, encoding)
        one_by_one = line_buffered or is_typed(text)
        request = Request(translit, terms, translate_foreign, beam, threads, one_by_one)
        source = TextFile(text, encoding)
        if explain:
            lines = (f"{one}\n" for one in translator._explanations(source, request))
        elif nbest:
            lines = (
                one._moses_row(number)
                for number, found in enumerate(translator._lists(source, request, nbest))
                for one in found
            )
        else:
            lines = (line for line in translator._lines(source, request))
        common.write_lines(stream, lines, flush=one_by_one)
