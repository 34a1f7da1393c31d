"""The comparison in chapter 3 of Sajjad (2012): each model with each set of heuristics.

All rows share one word table, transliterator and language model. Each tunes its own λ and ψ.
"""

import tempfile
from dataclasses import replace
from functools import lru_cache

from harness import argument_parser, print_table

from mtplug.decoder import storing
from mtplug.decoder.models.channel import ChannelModel
from mtplug.decoder.train import train_translator
from mtplug.decoder.training.tuning import Tuner
from mtplug.evaluation.text import evaluate_text
from mtplug.text.corpora.parallel import read_parallel

SETS = ["hi-ur/test", "news/ntrex"]
HEURISTICS = [(), (1,), (2,), (1, 2)]
SYSTEMS = [
    ("no transliteration", "conditional", (2,), "none"),
    ("unknown words only", "conditional", (2,), "oov"),
    *(("Model 1", "conditional", chosen, "all") for chosen in HEURISTICS),
    *(("Model 2", "joint", chosen, "all") for chosen in HEURISTICS),
    *(("Model 2", "joint", (*chosen, 3), "all") for chosen in HEURISTICS),
]


def rows(trained, data, sets, beam):
    @lru_cache(maxsize=1 + len(sets))
    def prepared(name, model, translit):
        """A text's candidates, which the heuristics do not change."""
        pairs = list(read_parallel(data / f"{name}.hi", data / f"{name}.ur"))
        settings = replace(trained.settings, channel=ChannelModel(model))
        return Tuner(trained.models, settings, pairs, translit=translit)

    for name, model, heuristics, translit in SYSTEMS:
        settings = replace(trained.settings, channel=ChannelModel(model, heuristics))
        settings, _, dev_bleu = prepared("hi-ur/dev", model, translit).tune(settings)
        cells = [
            name,
            ", ".join(map(str, heuristics)),
            str(settings.channel.table_weight),
            dev_bleu,
        ]
        for test in sets:
            lines = prepared(test, model, translit).lines(settings, beam)
            scores = evaluate_text(data / f"{test}.ur", lines)
            cells.append(f"{scores.bleu:.1f} / {scores.chrf:.1f}")
        yield cells


def main():
    parser = argument_parser(__doc__)
    parser.add_argument("--model", help="one trained with --recipe thesis, instead of training")
    parser.add_argument("--sets", nargs="+", choices=SETS, default=SETS)
    parser.add_argument("--beam", type=int, default=100)
    arguments = parser.parse_args()
    text = arguments.data / "hi-ur"
    header = ["BLEU / chrF", "heuristics", "λ", "dev BLEU", *arguments.sets]
    with tempfile.TemporaryDirectory() as scratch:
        if not arguments.model:
            sides, mono = (text / "train.hi", text / "train.ur"), text / "mono.ur"
            train_translator(*sides, mono=mono, recipe="thesis", tune="none").save(scratch)
        trained = storing.load(arguments.model or scratch)
        print_table(header, rows(trained, arguments.data, arguments.sets, arguments.beam))


if __name__ == "__main__":
    main()
