"""The links of rare names, beside eflomal and SimAlign: F1 on each corpus, and the mean."""

import tempfile
from pathlib import Path
from statistics import mean

from gold_sets import XLM_R, has_simalign, held_out_scores, lower_cased, run_eflomal, run_simalign
from harness import argument_parser, find_peer, print_table

import mtplug

CORPORA = ("xlwa-ru", "xlwa-hu", "en-ko")


def find_peers(scratch):
    """Each peer is a function from a corpus's folder to its links, for at least the gold lines."""
    peers = {}
    if eflomal := find_peer("eflomal-align", "eflomal"):
        peers["eflomal"] = lambda folder: run_eflomal(eflomal, lower_cased(folder), scratch)[0]
    if has_simalign():
        peers["SimAlign"] = lambda folder: run_simalign(
            XLM_R, folder, scratch, gold_lines_only=True
        )[0]
    return peers


def with_options(**options):
    def run(folder):
        found = mtplug.align(folder / "corpus.src", folder / "corpus.tgt", **options)
        return [alignment.links for alignment in found]

    return run


def rare_name_f1(folder, links):
    return held_out_scores(folder, links, rare_names=folder / "corpus.src").f1


def row(name, aligner, folders):
    scores = [rare_name_f1(folder, aligner(folder)) for folder in folders]
    return name, *scores, mean(scores)


def main():
    parser = argument_parser(__doc__)
    parser.add_argument("--no-peer", action="store_true", help="leave the peers out")
    parser.add_argument("--threads", type=int, help="for mtplug; every core by default")
    options = parser.parse_args()
    folders = [options.data / "align" / name for name in CORPORA]
    with tempfile.TemporaryDirectory() as scratch:
        aligners = {
            **({} if options.no_peer else find_peers(Path(scratch))),
            "mtplug": with_options(threads=options.threads),
            "mtplug --translit": with_options(translit=True, threads=options.threads),
        }
        rows = (row(name, aligner, folders) for name, aligner in aligners.items())
        print_table(["aligner", *CORPORA, "mean"], rows)


if __name__ == "__main__":
    main()
