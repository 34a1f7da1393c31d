"""Where `align --translit` spends its time, and what a second thread gains, beside eflomal."""

import json
import sys
import tempfile
from pathlib import Path

from gold_sets import held_out_scores, lower_cased, sides_of, statistical_peers
from harness import MTPLUG, argument_parser, measure, print_table

PHASES = [sys.executable, Path(__file__).with_name("phases.py")]


def run_ours(folder, threads, scratch):
    """The cost, the seconds of each phase, and the AER."""
    arguments = "align", "--translit", *sides_of(folder), "--threads", threads
    cost = measure(*PHASES, *arguments, "-o", scratch / "links", stdout=scratch / "phases")
    phases = json.loads((scratch / "phases").read_bytes())
    return cost, phases, held_out_scores(folder, scratch / "links").aer


def report(folder, peers, n_runs, scratch):
    """The runs take turns, and the fastest of each kind counts, since machines vary in speed."""
    runs = [[run_ours(folder, threads, scratch) for threads in (1, 2)] for _ in range(n_runs)]
    one, two = (min(kind, key=lambda run: run[0].seconds) for kind in zip(*runs, strict=True))
    rows = [("mtplug --translit", two[2], two[0]), ("the same, one thread", one[2], one[0])]
    for name, run in peers.items():
        links, cost = run(lower_cased(folder), scratch)
        rows.append((name, held_out_scores(folder, links).aer, cost))
    print_table(
        [folder.name, "AER", "seconds", "times mtplug's", "MB"],
        [
            (name, aer, cost.seconds, f"{cost.seconds / two[0].seconds:.2f}", round(cost.megabytes))
            for name, aer, cost in rows
        ],
    )
    print_table(
        ["seconds", "one thread", "two threads"],
        [(phase, f"{one[1][phase]:.2f}", f"{two[1][phase]:.2f}") for phase in one[1]],
    )
    serial_share = 2 * two[0].seconds / one[0].seconds - 1
    print(f"By Amdahl's law, {serial_share:.0%} of the work is serial.\n")


def main():
    parser = argument_parser(__doc__)
    parser.add_argument("--corpora", nargs="+", default=["en-ru-50k", "en-fr"], help="in align/")
    parser.add_argument("--runs", type=int, default=3, help="of mtplug; the peers run once")
    parser.add_argument("--no-peer", action="store_true", help="leave the peers out")
    options = parser.parse_args()
    peers = {} if options.no_peer else statistical_peers()
    measure(*MTPLUG, "align", "--translit", *sides_of(options.data / "align" / "en-ru"))
    with tempfile.TemporaryDirectory() as scratch:
        for name in options.corpora:
            report(options.data / "align" / name, peers, options.runs, Path(scratch))


if __name__ == "__main__":
    main()
