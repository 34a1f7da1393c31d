"""AER after learning from the first 20, 50 and all lines of `learn.gold`, which has about 100."""

from gold_sets import first_links, held_out_scores, sides_of
from harness import argument_parser, print_table

import mtplug
from mtplug.text.lines import read_lines

CORPORA = ("xlwa-ru", "xlwa-es", "xlwa-hu", "zh-en", "ja-en", "fi-he")
SIZES = {"none": 0, "20": 20, "50": 50, "all": None}


def aer(folder, n_lines, options):
    gold = list(read_lines(folder / "learn.gold"))[:n_lines]
    found = mtplug.align(
        *sides_of(folder),
        translit=True,
        encoder=options.encoder,
        gold=gold or None,
        threads=options.threads,
    )
    return held_out_scores(folder, first_links(folder, found)).aer


def main():
    parser = argument_parser(__doc__)
    parser.add_argument("--encoder", help="a Hugging Face name; none by default")
    parser.add_argument("--corpora", nargs="+", default=CORPORA, help="folders in align/")
    parser.add_argument("--threads", type=int, help="every core by default")
    options = parser.parse_args()
    folders = [options.data / "align" / name for name in options.corpora]
    rows = (
        [name, *(aer(folder, n_lines, options) for folder in folders)]
        for name, n_lines in SIZES.items()
    )
    print_table(["gold lines", *options.corpora], rows)


if __name__ == "__main__":
    main()
