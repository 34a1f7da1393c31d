"""Where compiled kernels are kept, and when they are compiled again."""

import os
import subprocess
import sys
from typing import NamedTuple

import numba
import numpy as np
import pytest
from numba.core.types.functions import BaseFunction
from numba.core.typing.context import BaseContext
from support import EXAMPLES, run, write_lines

from mtplug._inlining import KernelCompiler
from mtplug._jit import subroutine
from mtplug._references import by_reference


def test_kernels_are_cached_even_where_numba_can_write_nowhere(tmp_path):
    # With only this locator and no folder for it, numba is as stuck as on a read-only install.
    stuck = {"NUMBA_CACHE_LOCATOR_CLASSES": "UserProvidedCacheLocator", "NUMBA_CACHE_DIR": ""}
    links, env = write_lines(tmp_path / "links", ["0-0 1-1"]), {**stuck, "TMPDIR": str(tmp_path)}
    first, second = (run("symmetrize", links, links, env=env) for _ in range(2))
    assert first.stdout == second.stdout == "0-0 1-1\n"
    assert "compiling" in first.stderr
    assert "compiling" not in second.stderr


@pytest.mark.parametrize(
    ("imports", "expression", "changed"),
    [
        ("from toy.first.inner import inner", "inner()", "first/inner.py"),
        ("from toy.second.inner import inner", "inner()", "second/inner.py"),
        ("from toy.second import inner as module", "module.inner()", "second/inner.py"),
        ("from toy.second.inner import (\n    VALUE,\n)", "VALUE", "second/inner.py"),
        ("from toy.second.middle import middle", "middle()", "third/inner.py"),
    ],
)
def test_a_change_to_what_a_kernel_uses_renews_its_cache(imports, expression, changed, tmp_path):
    def write_kernel(file, first_line, name, result):
        (tmp_path / "toy" / file).parent.mkdir(parents=True, exist_ok=True)
        header = ["from mtplug._jit import kernel", first_line]
        write_lines(tmp_path / "toy" / file, [*header, "@kernel", f"def {name}(): return {result}"])

    write_kernel("first/outer.py", imports, "outer", expression)
    write_kernel("second/middle.py", "from toy.third.inner import inner", "middle", "inner()")
    command = [sys.executable, "-Bc", "from toy.first.outer import outer; print(outer())"]
    for value in (1, 22):
        write_kernel(changed, f"VALUE = {value}", "inner", "VALUE")
        assert int(subprocess.check_output(command, cwd=tmp_path)) == value


def test_a_full_disk_or_a_damaged_cache_stops_no_run(tmp_path):
    write_lines(
        tmp_path / "toy.py", ["from mtplug._jit import kernel", "@kernel", "def f(): return 7"]
    )

    def errors(first=""):
        command = [sys.executable, "-Bc", f"{first}import toy; assert toy.f() == 7"]
        env = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        return subprocess.run(
            command, cwd=tmp_path, env=env, stderr=subprocess.PIPE, check=True
        ).stderr

    assert b"cannot keep" in errors("import resource as r; r.setrlimit(r.RLIMIT_FSIZE, (9, 9)); ")
    assert errors() == b""
    for suffix in ("nbi", "nbc"):
        (file,) = tmp_path.glob(f"cache/*/*.{suffix}")
        file.write_bytes(file.read_bytes()[:50])
        assert errors() == b""
        assert file.stat().st_size > 50


@pytest.mark.parametrize("chosen", ["", "cache"])
def test_a_cache_that_has_become_read_only_is_still_used(chosen, tmp_path):
    write_lines(
        tmp_path / "toy.py", ["from mtplug._jit import kernel", "@kernel", "def f(): return 7"]
    )
    # Permissions do not bind root, so the second import is told that it cannot write there.
    code = """
import importlib, os, numba, toy
toy.f()
os.access, numba.config.CACHE_DIR = lambda *_: False, "elsewhere"
importlib.reload(toy)
assert toy.f() == 7 and toy.f.stats.cache_hits and "elsewhere" in toy.f.stats.cache_path
"""
    env = {**os.environ, "NUMBA_CACHE_DIR": chosen, "NUMBA_CACHE_LOCATOR_CLASSES": ""}
    subprocess.run([sys.executable, "-Bc", code], cwd=tmp_path, env=env, check=True)


def test_signatures_share_no_file_and_outlast_a_new_time_on_the_source(tmp_path):
    write_lines(
        tmp_path / "toy.py", ["from mtplug._jit import kernel", "@kernel", "def f(x): return x"]
    )
    code = """
import importlib, os, toy
toy.f(1), toy.f(0.5)
os.utime("toy.py", (1, 1))
importlib.reload(toy)
assert (toy.f(0.5), toy.f(1)) == (0.5, 1) and not toy.f.stats.cache_misses
"""
    env = {**os.environ, "NUMBA_CACHE_DIR": "cache"}
    subprocess.run([sys.executable, "-Bc", code], cwd=tmp_path, env=env, check=True)
    assert len(list(tmp_path.glob("cache/*/*.nbi"))) == 2


def test_remembered_operators_keep_their_types_and_numba_is_left_as_it_was():
    def mix(a, b):
        return a + b, a + 1, a / b, -a // b, a**2, min(a, b), a < b

    before = BaseFunction.get_call_type, BaseContext.resolve_value_type
    ours, plain = numba.njit(pipeline_class=KernelCompiler)(mix), numba.njit(mix)
    for numbers in [(7, 2), (np.float32(7), np.float32(2))]:
        assert ours(*numbers) == plain(*numbers) == mix(*numbers)
    assert ours.nopython_signatures == plain.nopython_signatures
    with pytest.raises(numba.TypingError):
        ours(None, 1)
    assert (BaseFunction.get_call_type, BaseContext.resolve_value_type) == before


def test_a_process_can_fork_after_kernels_ran_on_threads():
    code = f"""
import multiprocessing, mtplug
from numba.np.ufunc import parallel
def links(_):
    texts = {str(EXAMPLES / "corpus.en")!r}, {str(EXAMPLES / "corpus.hi")!r}
    return list(map(str, mtplug.align(*texts, translit=True, threads=2)))
first = links(0)
assert not parallel._is_initialized  # numba's own thread pool may not survive a fork.
with multiprocessing.get_context("fork").Pool(1) as pool:
    assert pool.map(links, [0]) == [first]
"""
    assert subprocess.run([sys.executable, "-c", code], timeout=200).returncode == 0


class Inner(NamedTuple):
    numbers: np.ndarray
    factor: float


class Outer(NamedTuple):
    skipped: int
    inner: Inner


def test_a_subroutine_reads_and_writes_a_record_through_a_reference():
    @subroutine
    def scale(inner, first):
        for at in range(first, len(inner.numbers)):
            inner.numbers[at] *= inner.factor

    def run(record):
        reference = by_reference(record)
        scale(reference.inner, reference.skipped)

    numbers = np.arange(4.0)
    numba.njit(_nrt=False)(run)(Outer(skipped=2, inner=Inner(numbers, 3.0)))
    assert numbers.tolist() == [0, 1, 6, 9]
