"""`mtplug translate`."""

import gc
from functools import partial
from typing import Any

import click

from mtplug._facade import unwrap
from mtplug.cli import options
from mtplug.cli.help import Command
from mtplug.cli.output import open_output, write_lines
from mtplug.text.lines import TextFile, check_one_stdin, is_live

_SECTIONS = {
    "Common options": "--to --model --glossary --input-format --output",
    "What is translated": "--script-only --translit --translate-foreign",
    "The search": "--nbest --explain --beam",
}


@click.command(cls=Command, sections=_SECTIONS, short_help="Translate raw text or a document.")
@options.translating
@options.choice(
    "--to", among=("ur", "hi"), text="The language that the built-in model writes.  [default: ur]"
)
@click.option(
    "--script-only", is_flag=True, help="Convert the script and replace no word, as for verse."
)
@options.input_format
@click.option(
    "--translate-foreign",
    is_flag=True,
    help="Translate words in other scripts (English in Hindi) where the training text did.",
)
@options.nbest("Give up to N translations of each line, in Moses' n-best format.")
@click.option("--explain", is_flag=True, help="Show for each word what competed and what won.")
@options.number("--beam", text="Hypotheses kept at each word.  [default: the model's]")
@options.line_buffered
@options.output
@options.threads
@options.everywhere
def command(
    text: TextFile,
    model: str | None,
    to: str | None,
    script_only: bool,
    input_format: str | None,
    n: int | None,
    explain: bool,
    line_buffered: bool,
    output: str | None,
    **given: Any,
) -> None:
    """Translate raw text line by line, or the prose of a document.

    Each word's translations and transliterations compete, and the context decides. Numbers, words
    in other scripts, addresses, placeholders, code and markup are kept.

    \b
    Examples:
      echo "आप कैसे हैं?" | mtplug translate
      mtplug translate news.hi --model hi-ur --glossary terms.tsv -o news.ur
      mtplug translate ghazal.ur --to hi --script-only
      mtplug translate hi.json -o ur.json
    """
    if explain and n:
        raise click.UsageError("--explain and --nbest do not go together")
    if to and model is not None:
        raise click.UsageError("--to chooses a built-in model, so it does not go with --model")
    if script_only and (given["translit"] != "all" or given["translate_foreign"]):
        other = "--translate-foreign" if given["translate_foreign"] else "--translit"
        raise click.UsageError(f"--script-only spells every word, so leave out {other}")
    from mtplug.decoder.pipeline import TranslationRequest
    from mtplug.decoder.results import moses_nbest_row
    from mtplug.decoder.translator import Translator
    from mtplug.text.documents.document import Document
    from mtplug.text.documents.formats import check_plain, format_of

    gc.set_threshold(2_000_000)  # The search makes millions of tuples, and no cycles.
    text, request = options.live(text, line_buffered), TranslationRequest(**given, may_fork=True)
    found = None if explain or n else format_of(text, input_format)
    if explain or n:
        check_plain(text, input_format, "--explain" if explain else "--nbest")
    check_one_stdin(text, request.glossary)
    with open_output(output) as stream:
        document = Document.read(text, found) if found else None
        translator = Translator.builtin(to=to or "ur") if model is None else Translator.load(model)
        pipeline = unwrap(translator).script_only() if script_only else unwrap(translator)
        if document:
            tool = partial(pipeline.lines, request=request)
            translated = document.rewritten(tool, pipeline.models.knows)
            stream.buffer.write(document.encoded(translated))
            return
        if explain:
            lines = (f"{one}\n" for one in pipeline.explanations(text, request))
        elif n:
            lines = (
                moses_nbest_row(number, one)
                for number, found in enumerate(pipeline.nbest_lists(text, request, n))
                for one in found
            )
        else:
            lines = (line for line in pipeline.lines(text, request))
        write_lines(stream, lines, flush=is_live(text))
