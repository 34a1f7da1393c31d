"""One iteration of MGIZA++ as a process: the flags that resume it, and checks on what it did.

MGIZA++ cannot pause. Each iteration is a new process that loads the tables of the one before.
Most mistakes in that leave it running, and exiting with 0, on wrong tables.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from mtplug.alignment.toolchains.giza.programs import ProgramCall, failure, messages

SIDE_NAMES = ("source", "target")
DIRECTION_NAMES = ("forward", "reverse")
# The values that Moses passes. A restart in Model 4 without -p0 drops sentences.
_MOSES_FLAGS = {"p0": "0.999", "nsmooth": "4", "model4smoothfactor": "0.4"}

_ITERATION_FLAGS = {"ibm1": ("m1", "t1"), "hmm": ("mh", "th"), "ibm4": ("m4",)}
_TABLES = {"ibm1": "t1.1", "hmm": "thmm.1", "ibm4": "t3.final"}
_ALIGNMENTS = {"ibm1": "A1.1", "hmm": "Ahmm.1", "ibm4": "A3.final"}
_N_ENTRIES = re.compile(r"Read ([0-9]+) entries in prob\. table")
_COMPLAINTS = ("ignoring unrecognized option", "Continue without hmm", "Failed reading")


@dataclass(frozen=True)
class GizaStep:
    """Iteration `number`, from 1, of the schedule `stages` in one direction."""

    folder: Path
    direction: int
    stages: Sequence[str]
    number: int

    @property
    def stage(self) -> str:
        return self.stages[self.number - 1]

    @property
    def prefix(self) -> str:
        return f"{DIRECTION_NAMES[self.direction]}.{self.number}"

    @property
    def table(self) -> Path:
        """The t-table that this step writes, and the next one reads."""
        return self.folder / f"{self.prefix}.{_TABLES[self.stage]}"

    def alignment_parts(self) -> list[Path]:
        return sorted(self.folder.glob(f"{self.prefix}.{_ALIGNMENTS[self.stage]}.part*"))

    def earlier(self, number: int) -> "GizaStep":
        return replace(self, number=number)

    def prepare(self, program: str) -> ProgramCall:
        """Write the small files that the call needs. Names are relative, so free of spaces."""
        name = DIRECTION_NAMES[self.direction]
        flags = {
            "s": f"{SIDE_NAMES[self.direction]}.vcb",
            "t": f"{SIDE_NAMES[1 - self.direction]}.vcb",
            "c": f"{name}.snt",
            "coocurrencefile": f"{name}.cooc",
            "o": self.prefix,
            # More threads ignore a loaded Model 1 table, race in Model 4, and vary from run to run.
            "ncpus": "1",
            **_MOSES_FLAGS,
            **dict.fromkeys(("m1", "m2", "mh", "m3", "m4"), "0"),
            **dict.fromkeys(_ITERATION_FLAGS[self.stage], "1"),
            **(self._resuming() if self.number > 1 else {}),
        }
        arguments = [part for flag, value in flags.items() for part in (f"-{flag}", value)]
        return ProgramCall([program, *arguments], f"{self.prefix}.log")

    def _resuming(self) -> dict[str, str]:
        before = self.earlier(self.number - 1)
        flags, old = {"previoust": before.table.name}, before.prefix
        if before.stage == "ibm1":
            return {**flags, "restart": "1" if self.stage == "ibm1" else "4"}
        # Model 4 starts its search from the last HMM's alignment, in every iteration.
        last_hmm = self.earlier(min(before.number, len(self.stages) - self.stages.count("ibm4")))
        flags |= {"previousa": f"{old}.ahmm.1", "previoushmm": f"{last_hmm.prefix}.hhmm.1"}
        if self.stage == "hmm":
            return {**flags, "restart": "6"}
        fertilities = self.folder / f"{self.prefix}.given.n"
        flags["previousn"] = fertilities.name
        if before.stage == "hmm":  # Both files must exist, though the HMM's links replace them.
            distortions = self.folder / f"{self.prefix}.given.d"
            fertilities.write_text("1" + " 0.1" * 10)
            distortions.write_text("")
            return {**flags, "restart": "10", "previousd": distortions.name}
        # White space at the end of the file would make the reader overwrite the last row.
        fertilities.write_bytes((self.folder / f"{old}.n3.final").read_bytes().rstrip())
        tables = {"a": "a3", "d": "d3", "d4": "d4", "d42": "D4"}
        flags |= {f"previous{flag}": f"{old}.{suffix}.final" for flag, suffix in tables.items()}
        return {**flags, "restart": "11"}

    def check(self, call: ProgramCall) -> None:
        """Raise unless the process loaded all that it was given, and wrote sound tables."""
        log = messages(call, self.folder)
        for complaint in _COMPLAINTS:
            if complaint in log:
                raise failure(call, self.folder, f"said {complaint!r}; is it an old version?")
        if self.number > 1:
            with self.earlier(self.number - 1).table.open("rb") as given:
                n_given = sum(1 for _ in given)
            n_read = int(found[1]) if (found := _N_ENTRIES.search(log)) else 0
            if n_read != n_given:
                raise failure(call, self.folder, f"read {n_read:,} of {n_given:,} t-table entries")
        needed = [self.table.name, *(f"{self.prefix}.{suffix}" for suffix in self._other_tables())]
        for path in map(self.folder.joinpath, needed):
            if not path.is_file() or (path == self.table and not path.stat().st_size):
                raise failure(call, self.folder, f"did not write {path.name}")
            if _has_nan_or_infinity(path):
                raise failure(call, self.folder, f"wrote NaN or infinity in {path.name}")

    def _other_tables(self) -> list[str]:
        if self.stage == "hmm":
            return ["ahmm.1", "hhmm.1", "hhmm.1.alpha", "hhmm.1.beta"]
        names = ("a3", "d3", "n3", "d4", "D4") if self.stage == "ibm4" else ()
        return [f"{name}.final" for name in names]

    def remove_large_files(self) -> None:
        for path in (self.table, *self.alignment_parts()):
            path.unlink()


def _has_nan_or_infinity(path: Path) -> bool:
    with path.open("rb") as stream:
        while block := stream.read(1 << 20) + stream.readline():
            if b"nan" in block or b"inf" in block:
                return True
    return False
