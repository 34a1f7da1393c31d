"""Where compiled kernels are kept, and when they are compiled again."""

import os
import subprocess
import sys

from support import run, write_lines


def test_kernels_are_cached_even_where_numba_can_write_nowhere(tmp_path):
    # With only this locator and no folder for it, numba is as stuck as on a read-only install.
    stuck = {"NUMBA_CACHE_LOCATOR_CLASSES": "UserProvidedCacheLocator", "NUMBA_CACHE_DIR": ""}
    links, env = write_lines(tmp_path / "links", ["0-0 1-1"]), {**stuck, "TMPDIR": str(tmp_path)}
    first, second = (run("symmetrize", links, links, env=env) for _ in range(2))
    assert first.stdout == second.stdout == "0-0 1-1\n"
    assert "compiling" in first.stderr
    assert "compiling" not in second.stderr


def test_a_change_to_a_called_kernel_reaches_its_cached_caller(tmp_path):
    package = tmp_path / "toy" / "kernels"
    package.mkdir(parents=True)
    header = ["from mtplug._jit import kernel"]
    caller = ["from toy.kernels.inner import inner", "@kernel", "def outer(): return inner()"]
    write_lines(package / "outer.py", header + caller)
    command = [sys.executable, "-Bc", "from toy.kernels.outer import outer; print(outer())"]
    for value in (1, 22):
        write_lines(package / "inner.py", [*header, "@kernel", f"def inner(): return {value}"])
        env = {**os.environ, "PYTHONPATH": str(tmp_path)}
        assert int(subprocess.check_output(command, env=env)) == value
