"""The manual's commands run, and what it names exists."""

import os
import re
import subprocess
import sys
from pathlib import Path
from pkgutil import resolve_name

import pytest
from console import output_of, with_real_output
from support import EXAMPLES, ROOT

import mtplug

MANUAL = sorted((ROOT / "docs").glob("*.md"))
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", EXAMPLES / "README.md", *MANUAL]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """Stands for the project's root, with mtplug on PATH."""
    (tmp_path / "examples").symlink_to(EXAMPLES)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)


def shell(script):
    done = subprocess.run(["bash", "-eo", "pipefail", "-c", script], capture_output=True)
    assert done.returncode == 0, done.stderr.decode()
    return done.stdout.decode()


def test_the_readme_shows_real_output(folder):
    sessions = "".join(blocks(ROOT / "README.md", "console"))
    steps = re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", sessions, re.M)
    assert len(steps) >= 3
    for command, output in steps:
        assert shell(command) == output


def rounded(text):
    """The lines, without the last digits of long fractions, which may differ between processors."""
    return re.sub(r"(?<=\.\d{3})\d+", "", text).splitlines()


@pytest.mark.parametrize(
    "page", [page for page in MANUAL if blocks(page, "console")], ids=lambda page: page.stem
)
def test_a_page_shows_real_output(page, folder):
    text = page.read_text("utf-8")
    remedy = f"`python tests/console.py docs/{page.name}` updates the page"
    assert rounded(with_real_output(text)) == rounded(text), remedy


def test_the_commands_of_the_examples(folder):
    [script] = blocks(EXAMPLES / "README.md", "sh")
    assert "F1" in "".join(map(output_of, script.splitlines()))


@pytest.mark.parametrize(
    "name", ["api", "alignment", "evaluation", "language-models", "projection", "translation"]
)
def test_python_examples(name, folder, capsys):
    exec("\n".join(blocks(ROOT / "docs" / f"{name}.md", "python")), {})
    assert capsys.readouterr().out


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / (name or page.name)
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8").lower(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", one).replace(" ", "-") for one in headings]


def test_the_api_page_has_every_public_name():
    text = (ROOT / "docs" / "api.md").read_text("utf-8")
    assert [name for name in mtplug.__all__ if f"`{name}" not in text] == []


def test_the_map_from_the_papers_names_real_code():
    text = (ROOT / "docs" / "architecture.md").read_text("utf-8")
    names = re.findall(r"`([a-z]+\.[\w.]+)`", text)
    assert len(names) > 20
    assert all(resolve_name(f"mtplug.{name}") for name in names)


def test_the_guide_for_contributors_names_real_files():
    text = (ROOT / "CONTRIBUTING.md").read_text("utf-8")
    paths = re.findall(r"`((?:mtplug|tests|docs)/[\w./]*)`", text)
    assert len(paths) > 10
    assert [path for path in paths if not (ROOT / path).exists()] == []
