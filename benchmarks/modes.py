"""Accuracy against time, for mtplug's modes and its peers: a table, and the README's plot."""

import tempfile
from pathlib import Path

from gold_sets import (
    MINI_LM,
    XLM_R,
    has_simalign,
    held_out_scores,
    lower_cased,
    run_simalign,
    sides_of,
    statistical_peers,
)
from harness import MTPLUG, argument_parser, measure, print_table

OURS, THEIRS = "#c8500a", "#3b6a9a"


def our_modes(folder):
    encoder, gold = ["--encoder", MINI_LM], ["--gold", folder / "learn.gold"]
    return {
        "mtplug --translit": [],
        "+ --gold": gold,
        "+ --encoder": encoder,
        "+ --encoder --gold": encoder + gold,
    }


def run_all(folder, scratch):
    """Yield each aligner's name, its links and its cost."""
    for name, run in statistical_peers().items():
        yield name, *run(lower_cased(folder), scratch)
    if has_simalign():
        yield "SimAlign, MiniLM", *run_simalign(MINI_LM, folder, scratch)
        yield "SimAlign, XLM-R", *run_simalign(XLM_R, folder, scratch)
    command, links = [*MTPLUG, "align", "--translit", *sides_of(folder)], scratch / "links"
    measure(*command, *our_modes(folder)["+ --gold"])  # This compiles the kernels.
    for name, flags in our_modes(folder).items():
        yield name, links, measure(*command, *flags, stdout=links)


def draw(rows, ours, title, path):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7.5, 3.8), layout="constrained")
    axes = figure.subplots()
    for name, error_rate, seconds, _ in rows:
        colour = OURS if name in ours else THEIRS
        axes.plot(seconds, error_rate, "o" if name in ours else "s", color=colour)
        axes.annotate(
            name, (seconds, error_rate), xytext=(6, 3), textcoords="offset points", color=colour
        )
    axes.set(xscale="log", xlabel="seconds for the whole corpus", title=title)
    axes.set(ylabel="alignment error rate (lower is better)", ylim=(0, None))
    axes.set_xlim(right=5 * max(row[2] for row in rows))
    axes.xaxis.set_major_formatter("{x:g}")
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.25)
    figure.savefig(path, dpi=110)


def main():
    parser = argument_parser(__doc__)
    parser.add_argument("--corpus", default="xlwa-ru", help="a folder in align/, with learn.gold")
    parser.add_argument("--plot", type=Path, help="draw this PNG file; it needs matplotlib")
    options = parser.parse_args()
    folder = options.data / "align" / options.corpus
    with tempfile.TemporaryDirectory() as scratch:
        rows = [
            (name, held_out_scores(folder, links).aer, cost.seconds, round(cost.megabytes))
            for name, links, cost in run_all(folder, Path(scratch))
        ]
    print_table([folder.name, "AER", "seconds", "MB"], rows)
    if options.plot:
        draw(rows, our_modes(folder), f"Word alignment on {folder.name}", options.plot)


if __name__ == "__main__":
    main()
