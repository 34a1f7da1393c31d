"""Entity labels carried from English to Russian, beside eflomal: F1 of exact typed spans."""

import tempfile
from pathlib import Path

from gold_sets import run_eflomal
from harness import MTPLUG, argument_parser, find_peer, measure, print_table, write_lines

from mtplug.projection.formats.schemes import TagScheme
from mtplug.text.corpora.links import format_links, read_links
from mtplug.text.lines import read_lines


def read_conll(path):
    """Each sentence's tokens and tags. A space inside a token becomes _, so that it stays one."""
    blocks = "\n".join(read_lines(path)).strip("\n").split("\n\n")
    rows = [[row.replace(" ", "_").split("\t") for row in block.split("\n")] for block in blocks]
    return [([row[0] for row in block], [row[-1] for row in block]) for block in rows]


def entities(sentences):
    return {
        (index, span)
        for index, (_, tags) in enumerate(sentences)
        for span in TagScheme().spans(tags)
    }


def first_to_last(source_entities, links):
    """The usual rule: an entity spans its first to its last linked token."""
    lines, found = list(read_links(links)), set()
    for index, span in source_entities:
        if linked := [j for i, j in lines[index] if i in span.tokens]:
            found.add((index, span._replace(tokens=range(min(linked), max(linked) + 1))))
    return found


def scores(gold, found):
    n_right = 100 * len(gold & found)
    return n_right / len(found), n_right / len(gold), 2 * n_right / (len(gold) + len(found))


def runs(english, russian, options, scratch):
    """Yield the links' name, the rule's name, the entities that were found, and the cost."""
    sides = [[" ".join(tokens) for tokens, _ in side] for side in (english, russian)]
    source, target = map(write_lines, (scratch / "en", scratch / "ru"), sides)
    rows = (
        row for sentence in english for row in [*map("\t".join, zip(*sentence, strict=True)), ""]
    )
    labelled = write_lines(scratch / "en.conll", rows)
    links, output = scratch / "links", scratch / "ru.conll"

    def project(*flags):
        cost = measure(*MTPLUG, "project", labelled, target, *flags, stdout=output)
        return entities(read_conll(output)), cost

    if program := None if options.no_peer else find_peer("eflomal-align", "eflomal"):
        lower_cased = [[line.lower() for line in side] for side in sides]
        found, cost = run_eflomal(program, lower_cased, scratch)
        write_lines(links, map(format_links, found))
        yield "eflomal", "first to last", first_to_last(entities(english), links), cost
        found, placing = project("--links", links)
        yield "eflomal", "project --links", found, cost.then(placing)
    variants = [("mtplug", [], ["--no-translit"]), ("mtplug --translit", ["--translit"], [])]
    if options.encoder:
        flags = ["--encoder", options.encoder]
        variants.append(("mtplug --translit --encoder", ["--translit", *flags], flags))
    for name, align_flags, flags in variants:
        cost = measure(*MTPLUG, "align", "--no-attach", *align_flags, source, target, stdout=links)
        yield name, "first to last", first_to_last(entities(english), links), cost
        yield name, "project", *project(*flags)


def main():
    parser = argument_parser(__doc__)
    parser.add_argument("--no-peer", action="store_true", help="leave eflomal out")
    parser.add_argument("--encoder", help="also run with this encoder")
    options = parser.parse_args()
    english, russian = (read_conll(options.data / "entities" / f"{x}.conll") for x in ("en", "ru"))
    with tempfile.TemporaryDirectory() as name:
        rows = (
            (links, rule, *scores(entities(russian), found), cost.seconds, round(cost.megabytes))
            for links, rule, found, cost in runs(english, russian, options, Path(name))
        )
        print_table(["links", "spans", "precision", "recall", "F1", "seconds", "MB"], rows)


if __name__ == "__main__":
    main()
