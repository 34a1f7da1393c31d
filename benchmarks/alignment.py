"""Word alignment beside eflomal: accuracy, wall time and memory, with default settings."""

import os
import tempfile
from pathlib import Path

from harness import MTPLUG, argument_parser, find_peer, measure, print_table

import mtplug

ROOT = Path(__file__).resolve().parent.parent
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


def run_eflomal(program, folder, scratch):
    """Both directions on lower-cased text. Neither that nor symmetrising counts in its time."""
    source, target, forward, reverse = (scratch / name for name in ("s", "t", "f", "r"))
    for copy, name in ((source, "corpus.src"), (target, "corpus.tgt")):
        copy.write_bytes((folder / name).read_bytes().decode().lower().encode())
    cost = measure(program, "--overwrite", "-s", source, "-t", target, "-f", forward, "-r", reverse)
    return mtplug.symmetrize(forward, reverse), cost


def compare(folder, eflomal, scratch):
    runs = {"eflomal": run_eflomal(eflomal, folder, scratch)} if eflomal else {}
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


def start_up(scratch):
    """The first row also warms the kernel cache that all later runs use."""
    os.environ["NUMBA_CACHE_DIR"] = str(scratch / "kernels")
    demo = *MTPLUG, "align", "--translit", ROOT / "examples/corpus.en", ROOT / "examples/corpus.hi"
    yield "the demo, first run", f"{measure(*demo).seconds:.1f}"
    yield "the demo, later runs", f"{measure(*demo).seconds:.1f}"
    yield "mtplug --help", f"{measure(*MTPLUG, '--help').seconds:.2f}"


def main():
    parser = argument_parser(__doc__)
    parser.add_argument("--no-peer", action="store_true", help="leave eflomal out")
    options = parser.parse_args()
    eflomal = None if options.no_peer else find_peer("eflomal-align", "eflomal")
    with tempfile.TemporaryDirectory() as name:
        scratch, corpora = Path(name), options.data / "align"
        print_table(["start-up", "seconds"], start_up(scratch))
        folders = sorted(gold.parent for gold in corpora.glob("*/gold"))
        if (corpora / "en-ru").is_dir():
            folders.append(romanised(corpora / "en-ru", scratch))
        rows = (row for folder in folders for row in compare(folder, eflomal, scratch))
        print_table(["corpus", "aligner", "precision", "recall", "F1", "seconds", "MB"], rows)


if __name__ == "__main__":
    main()
