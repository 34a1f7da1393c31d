"""Imports run one way: a package imports only those before it."""

import ast
from importlib.util import resolve_name

import pytest
from support import ROOT

import mtplug

ORDER = (
    *("text", "storage", "evaluation", "ngram", "mining", "transliteration"),
    *("alignment", "ttt", "decoder", "oov", "report", "cli"),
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


def imported_names(path):
    """Every import, those inside functions too, as the name that follows `mtplug.`."""
    for node in ast.walk(ast.parse((ROOT / path).read_bytes())):
        names = []
        if isinstance(node, ast.Import):
            names = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name(
                "." * node.level + (node.module or ""), ".".join(path.parent.parts)
            )
            names = [f"{module}.{alias.name}" for alias in node.names]
        yield from (name.split(".")[1] for name in names if name.startswith("mtplug."))


def test_every_package_has_its_place():
    assert {path.parts[1] for path in SOURCES if not path.parts[1].startswith("_")} <= set(ORDER)


def test_imports_run_one_way():
    wrong = [
        f"{path} imports {name}"
        for path in SOURCES
        for name in imported_names(path)
        if rank(name) > rank(path.parts[1])
    ]
    assert wrong == []


@pytest.mark.parametrize("name", mtplug.__all__)
def test_every_public_name_is_there_and_documented(name):
    assert getattr(mtplug, name).__doc__
