"""Everything that `mtplug align` writes."""

import logging
import math
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from typing import Any

from mtplug.alignment.aligner import Aligner
from mtplug.alignment.formats import FORMATS, format_tokens
from mtplug.alignment.results import Alignment
from mtplug.alignment.toolchains.exports import check_writable, write_eflomal_priors
from mtplug.alignment.toolchains.giza.a3 import format_record
from mtplug.alignment.toolchains.moses import make_folder, write_moses_model
from mtplug.cli.output import check_distinct, open_output, write_lines
from mtplug.storage.folder import check_destination

_log = logging.getLogger(__name__)


class AlignOutputs:
    """Opens or checks each destination at once, so that a wrong path fails before training."""

    def __init__(self, options: dict[str, Any], stack: ExitStack) -> None:
        self.n_lines = self.n_links = self.n_mined = 0
        self._options = options
        check_distinct(
            options, "output", "tokens", "scores", "table", "pairs", "eflomal_priors", "save"
        )
        if options["save"]:
            check_destination(options["save"])
        if options["moses"]:
            make_folder(options["moses"])
        if options["eflomal_priors"]:
            check_writable(options["eflomal_priors"])
        self._output = stack.enter_context(open_output(options["output"]))
        self._tokens, self._scores = (
            options[name] and stack.enter_context(open_output(options[name]))
            for name in ("tokens", "scores")
        )
        self._model_files = stack.enter_context(ExitStack())
        self._table, self._pairs = (
            options[name] and self._model_files.enter_context(open_output(options[name]))
            for name in ("table", "pairs")
        )

    def write(self, aligner: Aligner, alignments: Iterable[Alignment]) -> None:
        with self._model_files:  # These files are kept even if the links' reader goes away.
            self._write_model_files(aligner)
        if self._options["moses"]:
            write_moses_model(self._printing(alignments), self._options["moses"])
        else:
            deque(self._printing(alignments), maxlen=0)

    def _write_model_files(self, aligner: Aligner) -> None:
        options = self._options
        if options["save"]:
            aligner.save(options["save"])
        if self._table:
            rows = aligner.lexical_table()
            write_lines(
                self._table, (f"{e}\t{f}\t{p:.6g}\t{q:.6g}\t{n:.6g}" for e, f, p, q, n in rows)
            )
        reports_count = not options["model"] and _log.isEnabledFor(logging.INFO)
        if self._pairs or options["eflomal_priors"] or reports_count:
            mined = aligner.transliterations()
            self.n_mined = len(mined)
            if not mined and (self._pairs or options["eflomal_priors"]):
                _log.warning("the aligner has no transliterations to write")
            if self._pairs:
                write_lines(self._pairs, (f"{e}\t{f}\t{p:.4f}" for e, f, p in mined))
            if options["eflomal_priors"]:
                write_eflomal_priors(mined, options["eflomal_priors"])

    def _printing(self, alignments: Iterable[Alignment]) -> Iterator[Alignment]:
        format_line = FORMATS.get(self._options["format_name"], self._giza_record)
        for alignment in alignments:
            self.n_lines += 1
            self.n_links += len(alignment)
            write_lines(
                self._output, [format_line(alignment)], flush=self._options["line_buffered"]
            )
            if self._tokens:
                write_lines(
                    self._tokens, [format_tokens(alignment)], flush=self._options["line_buffered"]
                )
            if self._scores:
                self._scores.write(f"{alignment.score:.4f}\n")
            yield alignment

    def _giza_record(self, alignment: Alignment) -> str:
        given, observed, links = alignment.source, alignment.target, alignment.links
        if self._options["method"] == "reverse":
            given, observed, links = observed, given, [(j, i) for i, j in links]
        return format_record(
            self.n_lines, given, observed, links, math.prod(alignment.probabilities)
        )
