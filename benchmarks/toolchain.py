"""What transliteration adds to other aligners: MGIZA++, eflomal, and the thesis's own recipe."""

import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import mean

from harness import MTPLUG, argument_parser, find_peer, measure, print_table, write_lines

import mtplug

MGIZA = ("--backend", "mgiza")
THESIS = ("--recipe", "thesis")


class Bench:
    """One corpus, with a scratch folder. Each system gives its runs' links."""

    def __init__(self, folder, scratch, threads):
        self.gold, self.scratch = folder / "gold", scratch
        self.texts = folder / "corpus.src", folder / "corpus.tgt"
        self.threads = ("--threads", threads) if threads else ()

    def output(self, *command):
        measure(*command, stdout=self.scratch / "output")
        return (self.scratch / "output").read_text("utf-8").split("\n")[:-1]

    def align(self, *flags):
        return self.output(*MTPLUG, "align", *self.texts, *flags, *self.threads)

    def row(self, name, *runs):
        scores = [mtplug.evaluate_links(self.gold, links) for links in runs]
        means = (mean(getattr(s, field) for s in scores) for field in ("precision", "recall", "f1"))
        f1s = [score.f1 for score in scores]
        return name, *means, f"{min(f1s):.1f} to {max(f1s):.1f}" if len(runs) > 1 else ""

    def uninterrupted_mgiza(self, folder):
        """One process for each direction, on the input files of the driven run."""
        directions = []
        for name, one, other in (("forward", "source", "target"), ("reverse", "target", "source")):
            command = (
                f"mgiza -s {one}.vcb -t {other}.vcb -c {name}.snt -coocurrencefile {name}.cooc "
                f"-o {name} -p0 0.999 -nsmooth 4 -model4smoothfactor 0.4 -ncpus 1 "
                "-m1 5 -m2 0 -mh 4 -m3 0 -m4 4"
            )
            subprocess.run(command.split(), cwd=folder, capture_output=True, check=True)
            whole, driven = (
                self.output(*MTPLUG, "convert", *folder.glob(f"{prefix}.A3.final.part*"))
                for prefix in (name, f"{name}.13")
            )
            directions.append([one != other for one, other in zip(whole, driven, strict=True)])
        return sum(map(any, zip(*directions, strict=True))), len(directions[0])

    def eflomal(self, program, *flags):
        files = self.scratch / "forward", self.scratch / "reverse"
        inputs = "-s", self.texts[0], "-t", self.texts[1]
        measure(program, *inputs, "-f", files[0], "-r", files[1], "--overwrite", *flags)
        return mtplug.symmetrize(*files)

    def fast_align(self):
        sides = (path.read_text("utf-8").split("\n")[:-1] for path in self.texts)
        bitext = write_lines(self.scratch / "bitext", map(" ||| ".join, zip(*sides, strict=True)))
        command = sys.executable, "-m", "mtplug.cli.fast_align", "-i", bitext, "-dov", *self.threads
        return mtplug.symmetrize(self.output(*command), self.output(*command, "-r"))


def report(bench, n_repeats):
    rows, note = [], ""
    if find_peer("mgiza", part_of="moses-smt/mgiza"):
        work = bench.scratch / "mgiza"
        rows.append(bench.row("MGIZA++, lambda 0", bench.align(*MGIZA, "--work-dir", work)))
        note = "With lambda 0, {} of {:,} pairs differ from an uninterrupted MGIZA++.".format(
            *bench.uninterrupted_mgiza(work)
        )
        rows.append(bench.row("MGIZA++, `--translit`", bench.align(*MGIZA, "--translit")))
        rows.append(bench.row("MGIZA++, `--recipe thesis`", bench.align(*MGIZA, *THESIS)))
    rows.append(bench.row("`--recipe thesis --lambda 0`", bench.align(*THESIS, "--lambda", 0)))
    rows.append(bench.row("`--recipe thesis`", bench.align(*THESIS)))
    priors = bench.scratch / "priors"
    default = bench.align("--translit", "--eflomal-priors", priors)
    if program := find_peer("eflomal-align", "eflomal"):
        for name, flags in (("eflomal", ()), ("eflomal with our priors", ("-p", priors))):
            rows.append(
                bench.row(name, *(bench.eflomal(program, *flags) for _ in range(n_repeats)))
            )
    rows.append(bench.row("`mtplug-fast-align`, both directions", bench.fast_align()))
    rows.append(bench.row("`--translit`", default))
    print_table(("system", "precision", "recall", "F1", "F1 of single runs"), rows)
    print(note, end="\n\n", flush=True)


def main():
    parser = argument_parser(__doc__)
    parser.add_argument("--corpora", nargs="+", default=["en-ru", "en-hi"])
    parser.add_argument("--repeats", type=int, default=3, help="runs of eflomal, which is random")
    parser.add_argument("--threads", type=int)
    arguments = parser.parse_args()
    for name in arguments.corpora:
        print(f"### {name}\n")
        with tempfile.TemporaryDirectory() as scratch:
            folder = arguments.data / "align" / name
            report(Bench(folder, Path(scratch), arguments.threads), arguments.repeats)


if __name__ == "__main__":
    main()
