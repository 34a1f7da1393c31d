"""AER with pretrained encoders, beside SimAlign with the same ones."""

import tempfile
from pathlib import Path

from gold_sets import MINI_LM, first_links, has_simalign, held_out_scores, run_simalign, sides_of
from harness import argument_parser, print_table

import mtplug

CORPORA = ("xlwa-ru", "xlwa-es", "xlwa-hu", "zh-en", "ja-en", "fi-he", "en-hi")


def rows(folders, options, scratch):
    def ours(folder, encoder):
        found = mtplug.align(
            *sides_of(folder), translit=True, encoder=encoder, threads=options.threads
        )
        return held_out_scores(folder, first_links(folder, found)).aer

    def simalign(folder, encoder):
        links, _ = run_simalign(encoder, folder, scratch, gold_lines_only=True)
        return held_out_scores(folder, links).aer

    for encoder in options.encoders:
        name = encoder.split("/")[-1]
        yield f"mtplug --translit, {name}", *(ours(folder, encoder) for folder in folders)
        if not options.no_peer and has_simalign():
            yield f"SimAlign, {name}", *(simalign(folder, encoder) for folder in folders)


def main():
    parser = argument_parser(__doc__)
    parser.add_argument("--encoders", nargs="+", default=[MINI_LM], help="Hugging Face names")
    parser.add_argument("--corpora", nargs="+", default=CORPORA, help="folders in align/")
    parser.add_argument("--no-peer", action="store_true", help="leave SimAlign out")
    parser.add_argument("--threads", type=int, help="for mtplug; every core by default")
    options = parser.parse_args()
    folders = [options.data / "align" / name for name in options.corpora]
    with tempfile.TemporaryDirectory() as scratch:
        print_table(["AER", *options.corpora], rows(folders, options, Path(scratch)))


if __name__ == "__main__":
    main()
