"""How `align --translit` grows with the corpus, and what it costs on a Dask cluster."""

import filecmp
import json
import os
import signal
import tempfile
import threading
from collections import Counter
from pathlib import Path

import numpy as np
from harness import MTPLUG, argument_parser, measure, print_table

import mtplug

N_COPIES = 10
MAX_RARE_COUNT = 2


def write_copies(original, path, n_copies, *, with_new_words):
    """Repeat a text. With new words, each copy respells the rare ones from their first letter."""
    lines = [line.split() for line in original.read_bytes().decode().split("\n")[:-1]]
    counts = Counter(word for line in lines for word in line)
    rare = {word for word, count in counts.items() if count <= MAX_RARE_COUNT and with_new_words}
    with path.open("w", encoding="utf-8", newline="") as stream:
        for copy in range(n_copies):
            mark = str(copy or "")
            for line in lines:
                stream.write(
                    " ".join(mark + word if word in rare else word for word in line) + "\n"
                )
    return path


def growth(folder, scratch):
    for n_copies, with_new_words in ((1, False), (N_COPIES, False), (N_COPIES, True)):
        files = [
            write_copies(folder / name, scratch / name, n_copies, with_new_words=with_new_words)
            for name in ("corpus.src", "corpus.tgt")
        ]
        model = scratch / "model"
        cost = measure(*MTPLUG, "align", "--translit", *files, "--save", model)
        arrays = json.loads((model / "manifest.json").read_bytes())["parts"]["aligner"]["arrays"]

        def size(name, arrays=arrays, model=model):
            return len(np.load(model / arrays[name], mmap_mode="r"))

        yield (
            f"{n_copies} x {folder.name}" + ", rare words new in each copy" * with_new_words,
            f"{size('source_nulls') + size('target_nulls'):,}",
            f"{size('pair_source'):,}",
            cost.seconds,
            round(cost.megabytes),
        )


def loopback_megabytes():
    import psutil

    return (
        sum(
            nic.bytes_sent
            for name, nic in psutil.net_io_counters(pernic=True).items()
            if name.startswith("lo")
        )
        / 2**20
    )


def on_a_cluster(folder, scratch):
    from distributed import Client, LocalCluster

    command = *MTPLUG, "align", "--translit", folder / "corpus.src", folder / "corpus.tgt"
    alone = measure(*command, stdout=scratch / "alone")
    yield "one process", alone.seconds, "", ""
    options = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 50}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster,
        Client(cluster) as client,
    ):
        client.run(lambda: len(mtplug.align(["a ||| b"])))  # Workers load their kernels once.
        delay = None
        for name in ("two workers", "two workers, one killed half-way"):
            victim = max(client.run(os.getpid).values())
            if delay:
                threading.Timer(delay, os.kill, (victim, signal.SIGKILL)).start()
            before = loopback_megabytes()
            cost = measure(
                *command, "--scheduler", cluster.scheduler_address, stdout=scratch / "links"
            )
            is_same = filecmp.cmp(scratch / "alone", scratch / "links", shallow=False)
            yield (
                name,
                cost.seconds,
                round(loopback_megabytes() - before),
                "yes" if is_same else "NO",
            )
            delay = cost.seconds / 2


def main():
    folder = argument_parser(__doc__).parse_args().data / "align" / "en-ru-50k"
    measure(
        *MTPLUG,
        "align",
        "--translit",
        *(folder.with_name("en-ru") / f"corpus.{side}" for side in ("src", "tgt")),
    )
    with tempfile.TemporaryDirectory() as name:
        print_table(
            ["corpus", "words", "pairs in the table", "seconds", "MB"], growth(folder, Path(name))
        )
        print_table(
            ["training on", "seconds", "MB sent", "same links"], on_a_cluster(folder, Path(name))
        )


if __name__ == "__main__":
    main()
