"""Imports run one way: a package imports only those before it, and no modules form a circle."""

import ast
import subprocess
import sys
from collections import Counter
from graphlib import TopologicalSorter

import pytest
from support import ROOT

import mtplug

ORDER = (
    *("text", "storage", "evaluation", "ngram", "lexicon", "mining", "transliteration"),
    *("alignment", "projection", "ttt", "decoder", "oov", "report", "compilation", "cli"),
)
SOURCES = sorted(
    path.relative_to(ROOT)
    for path in (ROOT / "mtplug").rglob("*.py")
    if path.relative_to(ROOT / "mtplug").parts[0] not in ("__init__.py", "__main__.py")
)


def rank(name):
    """Private modules at the top, such as `_errors`, come before every package."""
    if name.startswith("_"):
        return -1
    return ORDER.index(name) if name in ORDER else len(ORDER)


def module_name(path):
    return ".".join(path.with_suffix("").parts).removesuffix(".__init__")


TREES = {module_name(path): ast.parse((ROOT / path).read_bytes()) for path in SOURCES}


def imported_modules(tree):
    """Every import of mtplug's modules, late ones and those for type checking too.

    A public name that is taken from `mtplug` itself stands for the module that defines it.
    """
    for node in ast.walk(tree):
        names = []
        if isinstance(node, ast.Import):
            names = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            names = [f"{node.module}.{alias.name}" for alias in node.names]
        elif isinstance(node, ast.Attribute) and getattr(node.value, "id", "") == "mtplug":
            names = [f"mtplug.{node.attr}"]
        for name in names:
            parent, _, member = name.rpartition(".")
            if parent == "mtplug" and member in mtplug.__all__:
                yield getattr(mtplug, member).__module__
            elif name in TREES or parent in TREES:
                yield name if name in TREES else parent


IMPORTS = {name: set(imported_modules(tree)) for name, tree in TREES.items()}


def test_every_package_has_its_place():
    assert {path.parts[1] for path in SOURCES if not path.parts[1].startswith("_")} <= set(ORDER)


def test_imports_run_one_way():
    wrong = [
        f"{importer} imports {imported}"
        for importer, modules in IMPORTS.items()
        for imported in modules
        if rank(imported.split(".")[1]) > rank(importer.split(".")[1])
    ]
    assert wrong == []


def test_no_modules_import_each_other_in_a_circle():
    assert len(list(TopologicalSorter(IMPORTS).static_order())) == len(TREES)


def test_no_two_classes_share_a_name():
    classes = (
        node for tree in TREES.values() for node in tree.body if isinstance(node, ast.ClassDef)
    )
    counts = Counter(node.name.lstrip("_") for node in classes)
    assert [name for name, count in counts.items() if count > 1] == []


@pytest.mark.parametrize("name", mtplug.__all__)
def test_every_public_name_is_there_and_documented(name):
    assert getattr(mtplug, name).__doc__


def test_aligning_imports_no_slow_library_that_it_does_not_need():
    program = (
        "import sys, mtplug; list(mtplug.align(['a b ||| c d'], translit=True)); "
        "print(*sys.modules)"
    )
    found = subprocess.run([sys.executable, "-c", program], capture_output=True, check=True)
    modules = set(found.stdout.decode().split())
    assert "numba" in modules
    assert modules.isdisjoint({"scipy.sparse", "sklearn", "sacremoses", "torch", "distributed"})
