"""What pyproject.toml makes pip install on each kind of system."""

import pytest
from packaging.requirements import Requirement
from support import ROOT

from mtplug.ngram.kenlm_module import _LAST_PYTHON_WITH_WHEELS

tomllib = pytest.importorskip("tomllib")
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
WITH_WHEELS = [
    ("linux", "x86_64"),
    ("linux", "aarch64"),
    ("darwin", "arm64"),
    ("darwin", "x86_64"),
    ("win32", "AMD64"),
    ("win32", "ARM64"),
]
WITHOUT_WHEELS = [("linux", "ppc64le"), ("freebsd14", "amd64"), ("freebsd14", "arm64")]


def kenlm_packages(system, machine, minor):
    values = {"sys_platform": system, "platform_machine": machine, "python_version": f"3.{minor}"}
    return [
        one.name
        for one in map(Requirement, PROJECT["dependencies"])
        if "kenlm" in one.name and (one.marker is None or one.marker.evaluate(values))
    ]


@pytest.mark.parametrize(("system", "machine"), WITH_WHEELS)
def test_nothing_is_compiled_on_the_common_systems(system, machine):
    last = _LAST_PYTHON_WITH_WHEELS[1]
    for minor in range(10, last + 1):
        assert kenlm_packages(system, machine, minor) == ["ufal-kenlm"]
    assert kenlm_packages(system, machine, last + 1) == []


@pytest.mark.parametrize(("system", "machine"), WITHOUT_WHEELS)
def test_elsewhere_kenlm_is_compiled_as_long_as_it_builds(system, machine):
    assert kenlm_packages(system, machine, 12) == ["kenlm"]
    assert kenlm_packages(system, machine, 13) == []
