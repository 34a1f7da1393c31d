"""`mtplug compile` fills the cache with every kernel, or says why it cannot."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner
from support import ROOT, run

import mtplug
from mtplug.cli.commands.compile import command
from mtplug.compilation import ahead, processes
from mtplug.compilation.workloads import WORKLOADS

CACHED = {"kernel", "lean_kernel"}
COMPILED = {*CACHED, "inner_kernel", "subroutine"}


def decorators(node):
    return {getattr(one, "id", "") for one in getattr(node, "decorator_list", ())}


def kernels_that_python_calls():
    """Read from the source, so that a module that no workload imports is seen too."""
    defined, used = set(), set()
    for path in (ROOT / "mtplug").rglob("*.py"):
        module = ".".join(path.relative_to(ROOT).with_suffix("").parts)
        source = path.read_text("utf-8")
        tree = ast.parse(source)
        defined |= {f"{module}.{node.name}" for node in tree.body if decorators(node) & CACHED}
        plain = [n for top in tree.body if not decorators(top) & COMPILED for n in ast.walk(top)]
        homes = {
            alias.asname or alias.name: f"{node.module}.{alias.name}"
            for node in plain
            if isinstance(node, ast.ImportFrom)
            for alias in node.names
        }
        for node in plain:
            if isinstance(node, ast.Name):
                used.add(homes.get(node.id, f"{module}.{node.id}"))
            elif isinstance(node, ast.Attribute) and getattr(node.value, "id", "") in homes:
                used.add(f"{homes[node.value.id]}.{node.attr}")
    return defined & used


def test_the_workloads_call_every_kernel():
    expected = kernels_that_python_calls()
    assert "mtplug.alignment.kernels.inference._infer" in expected
    assert "mtplug.mining.lattice.forward_backward.forward" in expected  # From another module.
    missing = expected - set(ahead.cache_folders([list(WORKLOADS)]))
    assert not missing, "make a job in mtplug/compilation/workloads.py call these"


@pytest.mark.parametrize("n_processes", [1, 2, 3, 64])
def test_each_workload_goes_to_one_process(n_processes):
    shares = ahead.share_out(n_processes)
    assert all(shares) and len(shares) == min(n_processes, len(WORKLOADS))
    assert sorted(name for share in shares for name in share) == sorted(WORKLOADS)


def test_the_command_prints_the_folder_above_all_kernels(monkeypatch, tmp_path):
    folders = {name: str(tmp_path / name / "__pycache__") for name in ("mining", "ngram")}
    monkeypatch.setattr(ahead, "cache_folders", lambda shares: folders)
    assert Path(CliRunner().invoke(command).stdout.strip()) == tmp_path


def test_a_folder_that_cannot_be_made_is_refused_at_once(tmp_path):
    (tmp_path / "file").touch()
    done = run("compile", env={"NUMBA_CACHE_DIR": str(tmp_path / "file" / "cache")}, status=1)
    assert f"cannot keep compiled kernels in {tmp_path}" in done.stderr
    assert not done.stdout


def test_a_full_disk_is_an_error(monkeypatch, tmp_path):
    limit = "import resource as r; r.setrlimit(r.RLIMIT_FSIZE, (9, 9))"
    program = "import sys; sys.dont_write_bytecode = True\n" + limit + processes._PROGRAM
    monkeypatch.setattr(processes, "_PROGRAM", program)
    monkeypatch.setattr(ahead, "share_out", lambda n_processes: [["counts"]])
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    with pytest.raises(mtplug.MtplugError, match="cannot keep compiled kernels: File too large"):
        mtplug.compile_kernels()


def test_a_worker_that_is_killed_is_an_error():
    with processes.started_worker(["counts"]) as worker:
        worker.kill()
        with pytest.raises(mtplug.MtplugError, match="signal 9"):
            processes.report_of(worker)


def test_a_worker_ends_when_its_parent_is_gone():
    code = """
import time
from mtplug.compilation import worker, workloads
workloads.WORKLOADS["endless"] = workloads.Workload(run=lambda: time.sleep(1000), cost=1)
worker.work(-1, ["endless"])
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, timeout=200)
    assert (done.returncode, done.stderr) == (1, b"")
