"""Every command that takes parallel text gives the same result from each form of it."""

import json
from xml.sax.saxutils import escape

import pytest
from click.testing import CliRunner
from support import EXAMPLES, SAVED_MODELS, lines_of, write_lines

from mtplug.cli.main import cli

EN, HI, GOLD = (lines_of(EXAMPLES / f"corpus.{name}")[:12] for name in ("en", "hi", "gold"))
PAIRS = list(zip(EN, HI, strict=True))
LINKS = [[list(map(int, link.split("-"))) for link in line.split()] for line in GOLD]
UNIT = '<tu><tuv xml:lang="en-US"><seg>{}</seg></tuv><tuv xml:lang="hi"><seg>{}</seg></tuv></tu>'
FILES = {
    "en": EN,
    "hi": HI,
    "gold": GOLD,
    "bars": [f"{en} ||| {hi}" for en, hi in PAIRS],
    "json": [json.dumps({"translation": {"en": en, "hi": hi}}) for en, hi in PAIRS],
    "tmx": [
        '<tmx><header srclang="hi"/><body>',
        *(UNIT.format(*map(escape, pair)) for pair in PAIRS),
        "</body></tmx>",
    ],
    "gold.1": [" ".join(f"{i + 1}-{j + 1}" for i, j in links) for links in LINKS],
    "gold.wa": [f"{n} {i + 1} {j + 1} S" for n, links in enumerate(LINKS, 1) for i, j in links],
}
FILES |= {
    f"numbered.{name}": [f"{at}\t{line}" for at, line in enumerate(FILES[name])]
    for name in ("en", "hi", "gold")
}
TEXTS = ["en hi", "bars", "json", "tmx --columns en,hi"]
TEXTS.append("numbered.en numbered.hi --skip-line-numbers")
GOLDS = ["gold", "gold.1 --one-based-gold", "gold.wa", "numbered.gold --skip-line-numbers"]


@pytest.mark.parametrize(
    ("command", "forms"),
    [
        ("align {} --schedule ibm1:1", TEXTS),
        ("align {} --model %aligner", TEXTS),
        ("mine {} --model %miner --all", TEXTS),
        ("mine {} --model %miner --all --links gold", TEXTS),
        ("view links {} --links gold --model %miner", TEXTS),
        ("train identifier {} -o model", TEXTS[::3]),
        ("train translator {} --tune none -o model", TEXTS[::3]),
        ("evaluate links gold gold --rare-names {}", ["en", *TEXTS[1:4]]),
        ("align en hi --schedule ibm1:1 --tune-on {}", GOLDS[:2]),
        ("view links en hi --links gold --model %miner --gold {}", GOLDS),
        ("evaluate links {} gold", GOLDS),
    ],
)
def test_the_form_changes_nothing(command, forms, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, lines in FILES.items():
        write_lines(tmp_path / name, lines)
    results = set()
    for form in forms:
        words = command.format(form).split()
        words = [str(SAVED_MODELS / "v1" / word[1:]) if word[0] == "%" else word for word in words]
        done = CliRunner().invoke(cli, words, catch_exceptions=False)
        assert done.exit_code == 0, done.output
        saved = [path.read_text() for path in tmp_path.glob("model/manifest.json")]
        results.add("".join([done.stdout, *saved]))
    assert len(results) == 1
    assert results != {""}
