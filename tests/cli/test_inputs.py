"""Every input of every command, as Windows and older programs save it, reads as the clean file."""

import gzip
import re

import click
import pytest
from click.testing import CliRunner
from support import EXAMPLES, SAVED_MODELS, lines_of

from mtplug.cli import options
from mtplug.cli.main import cli


def first(n_lines, name):
    return lines_of(EXAMPLES / name)[:n_lines]


NAMES = [("Priya", "प्रिया"), ("Rahul", "राहुल"), ("Maria", "मारिया"), ("Mumbai", "मुंबई")]
PAIRS = [f"{english}\t{hindi}" for english, hindi in NAMES]
FILES = {
    "en": first(30, "corpus.en"),
    "hi": first(30, "corpus.hi"),
    "links": first(30, "corpus.gold"),
    "tagged": [f"<b>{line}</b>" for line in first(30, "corpus.en")],
    "raw.hi": first(20, "parallel.hi"),
    "raw.ur": first(20, "parallel.ur"),
    "en-hi": PAIRS,
    "hi-en": [f"{hindi}\t{english}" for english, hindi in NAMES],
    "hi-ur": ["शेर\tببر", "किताब\tکتاب"],
    "words.en": ["Priya", "Rahul"],
    "words.hi": ["किताब\t3", "शेर\t1"],
    "words.ur": ["کتاب\t3", "شعر\t1"],
    "mixed": ["یہ किताब <unk>"],
    "mixed.source": ["यह किताब शेर"],
    "mixed.links": ["0-0 1-1 2-2"],
    "mixed.unknowns": ["किताब"],
    "tags": ["0 1", "1"],
    "letters": ["क\tک", "त\tت", "ब\tب", "ा\tا", "ि\t_"],
    "n-grams": ["ॉ\t11", "^ट\t8"],
    "style": ["scripts\tDevanagari\tArabic", "mark\t।\t۔"],
    "a3": [
        "# Sentence pair (1) source length 1 target length 1 alignment score : 0.1",
        "प्रिया",
        "NULL ({ }) Priya ({ 1 })",
    ],
    "vcb": ["2 priya 3", "3 प्रिया 1"],
    "t": ["0 2 0.5", "2 2 0.25"],
    "cooc": ["2 3"],
}
# @NAME is one of FILES, and %NAME a saved model.
COMMANDS = [
    "align @en @hi --tune-on @links --format words --schedule ibm1:1",
    "align @en @hi --gold @links --dictionary @en-hi --schedule ibm1:1",
    "convert @a3",
    "evaluate links @links @links --rare-names @en",
    "evaluate pairs @en-hi @en-hi",
    "evaluate tags @tags @tags --baseline @tags",
    "evaluate text @raw.ur @raw.ur --baseline @raw.hi",
    "evaluate words @en-hi @en-hi",
    "identify @hi --model %identifier --probabilities",
    "interpolate @t --model %miner -s @vcb -t @vcb --cooc @cooc",
    "mine @en @hi --links @links --seed @en-hi --all",
    "mine @hi-ur --method rules --rules @letters --all",
    "oov @mixed --model %translator --format tsv --source @mixed.source --links @mixed.links "
    "--unknowns @mixed.unknowns --lexicon @words.ur --dictionary @hi-ur",
    "project @tagged @hi --markup --links @links",
    "project @tagged @hi --markup --gold @links --dictionary @en-hi --no-translit",
    "symmetrize @links @links",
    "train identifier @hi @en --pairs @hi-en --lexicon @words.en -o model",
    "train identifier @hi --rules @n-grams --method thesis -o model",
    "train lm @hi --order 2",
    "train translator @raw.hi @raw.ur --mono @raw.ur --dev @raw.hi @raw.ur --style @style "
    "--tune none -o model",
    "train translator @hi-ur --columns 1,2 --dev-corpus @hi-ur --tune none -o model",
    "train transliterator @en-hi --dev @en-hi --lexicon @words.hi --dictionary @en-hi -o model",
    "translate @raw.hi --model %translator --glossary @hi-ur",
    "transliterate @words.hi --model %translator --lexicon @words.ur --dictionary @hi-ur -n 3",
    "view links @en @hi --links @links --gold @links --model %miner",
    "view links @en @hi --links @links --compare @links --model %miner",
    "view pairs @en-hi --model %miner",
    "view translation @raw.hi --model %translator --glossary @hi-ur",
]
# How the lines are saved, and the flags that this calls for.
FORMS = {
    "clean": (lambda lines: "".join(f"{line}\n" for line in lines).encode(), []),
    "windows": (lambda lines: "\r\n".join(lines).encode("utf-16"), []),
    "legacy": (
        lambda lines: gzip.compress("\n".join([*lines, ""]).encode("gb18030")),
        ["--encoding", "gb18030"],
    ),
}


def arguments(command):
    models = SAVED_MODELS / "v1"
    return [str(models / a[1:]) if a[0] == "%" else a.lstrip("@") for a in command.split()]


@pytest.mark.parametrize("command", COMMANDS)
def test_the_form_of_a_file_changes_nothing(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    results = []
    for encode, flags in FORMS.values():
        for name in re.findall(r"@(\S+)", command):
            (tmp_path / name).write_bytes(encode(FILES[name]))
        done = CliRunner().invoke(cli, arguments(command) + flags, catch_exceptions=False)
        assert done.exit_code == 0, done.output
        saved = [path.read_text() for path in tmp_path.glob("model/manifest.json")]
        results.append("".join([done.stdout, *saved]))  # A manifest has every file's checksum.
    assert results[0]
    assert results == [results[0]] * len(FORMS)


def test_no_input_is_left_out():
    inputs, tried = set(), set()
    for words in map(arguments, COMMANDS):
        command, path = cli, ()
        while isinstance(command, click.Group):
            path += (words.pop(0),)
            command = command.get_command(None, path[-1])
        given = command.make_context(path[-1], words).params
        for one in command.params:
            if one.type is options.text_file:
                inputs.add((*path, one.name))
                tried |= {(*path, one.name)} if given[one.name] else set()
    assert len(inputs) > 50
    assert inputs == tried
