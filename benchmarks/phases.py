"""The `mtplug` command, which also prints how long each phase of `align` took, as JSON.

It takes the place of the progress bar, so a phase is a loop or the time between two loops.
"""

import json
import sys
import time
from collections import Counter

SECONDS = Counter()
_last = {"time": time.perf_counter(), "label": None}


def _end(phase):
    now = time.perf_counter()
    SECONDS[phase] += now - _last["time"]
    _last["time"] = now


def _timed(items, label, _total):
    if label == "reading":
        before, inside = "starting", "reading"
    elif label == "aligning":
        before, inside = "listing the mined pairs", "decoding and printing"
    else:
        is_after_mining = " 2/" in (_last["label"] or "")
        before = "mining" if is_after_mining else "building tables"
        inside = "E-steps and summing counts"
    _end(before)
    yield from items
    _end(inside)
    _last["label"] = label


def main():
    from mtplug import _progress
    from mtplug.cli.main import main as run

    _progress.display = _timed
    try:
        run()
    finally:
        print(json.dumps(SECONDS), file=sys.stdout)


if __name__ == "__main__":
    main()
