"""Word alignment beside fast_align and eflomal: accuracy, wall time and memory."""

import tempfile
from pathlib import Path

from gold_sets import lower_cased, statistical_peers
from harness import MTPLUG, argument_parser, measure, print_table

import mtplug

ROMAN = "a b v g d e e zh z i y k l m n o p r s t u f kh ts ch sh shch _ y _ e yu ya"
ROMANISATION = str.maketrans(
    dict(zip("абвгдеёжзийклмнопрстуфхцчшщъыьэюя", ROMAN.replace("_", "'").split(), strict=True))
)
VARIANTS = {
    "mtplug": [],
    "mtplug --translit": ["--translit"],
    "mtplug --translit --no-attach": ["--translit", "--no-attach"],
}


def romanised(folder, scratch):
    """English-Russian with the Russian in Latin letters: one script, and the same gold links."""
    copy = scratch / "en-ru, romanised"
    copy.mkdir()
    for name in ("corpus.src", "gold"):
        (copy / name).write_bytes((folder / name).read_bytes())
    russian = (folder / "corpus.tgt").read_bytes().decode()
    (copy / "corpus.tgt").write_bytes(russian.lower().translate(ROMANISATION).encode())
    return copy


def compare(folder, peers, scratch):
    runs = {name: run(lower_cased(folder), scratch) for name, run in peers.items()}
    for name, flags in VARIANTS.items():
        links = scratch / name
        runs[name] = (
            links,
            measure(
                *MTPLUG, "align", *flags, folder / "corpus.src", folder / "corpus.tgt", stdout=links
            ),
        )
    for name, (links, cost) in runs.items():
        scores = mtplug.evaluate_links(folder / "gold", links)
        yield (
            folder.name,
            name,
            scores.precision,
            scores.recall,
            scores.f1,
            cost.seconds,
            round(cost.megabytes),
        )


def main():
    parser = argument_parser(__doc__)
    parser.add_argument("--no-peer", action="store_true", help="leave the peers out")
    parser.add_argument("--corpora", nargs="+", help="folders in align/; all by default")
    options = parser.parse_args()
    peers = {} if options.no_peer else statistical_peers()
    with tempfile.TemporaryDirectory() as name:
        scratch, corpora = Path(name), options.data / "align"
        measure(*MTPLUG, "compile")
        folders = sorted(gold.parent for gold in corpora.glob("*/gold"))
        if options.corpora:
            folders = [corpora / name for name in options.corpora]
        if corpora / "en-ru" in folders:
            folders.append(romanised(corpora / "en-ru", scratch))
        rows = (row for folder in folders for row in compare(folder, peers, scratch))
        print_table(["corpus", "aligner", "precision", "recall", "F1", "seconds", "MB"], rows)


if __name__ == "__main__":
    main()
