"""Documents and protected text, through the real translator."""

import pytest
from support import SAVED_MODELS, run

import mtplug

WORDS = {"किताब": "کتاب", "घर": "گھر", "।": "۔", "¿": "؟", "¸": "،"}


def in_urdu(sample):
    for hindi, urdu in WORDS.items():
        sample = sample.replace(hindi, urdu)
    return sample


def in_hindi(sample):
    """¿ and ¸ are a question mark and a comma that belong to the Hindi."""
    return sample.replace("¿", "?").replace("¸", ",")


@pytest.mark.parametrize(
    ("name", "sample"),
    [
        ("a.json", '{\n"a": "{n, plural, one {# किताब¿} other {# घर¸ {x}}}",\n"b": "घर | घर"}'),
        ("a.json", '["{0} घर|{1} किताब|[2,*] :n घर", "घर;किताब;", "| घर | घर |", "घर।"]'),
        ("a.md", "घर | **किताब** https://a.org/पानी। घर"),
        ("a.csv", 'id,text,price\n1,किताब,20\n2,"घर¸ घर",3'),
        ("a.ass", "Dialogue: 0,0:00:01.00,0:00:03.00,Default,,0,0,0,,घर¿\\Nकिताब।"),
        ("a.md", "1. किताब।\nघर `f(a, b);` **घर**।  \nघर | किताब\n# 2. घर"),
        ("a.po", 'msgid "Name:  "\nmsgstr "घर:  "\n\nmsgid "a\\nb"\nmsgstr "घर।\\nकिताब"'),
        ("a.txt", "%ld घर।\\nकिताब `a, b` a.txt¸ \\e[1;31mघर {n, plural, one {घर।} other {घर}}"),
        ("a.txt", " 1,  2 ; 3? \nHello,  you. ! \n \n{a, b}"),
    ],
)
def test_only_the_hindi_changes(builtin, tmp_path, name, sample):
    (tmp_path / name).write_text(in_hindi(sample), "utf-8")
    assert builtin.translate(tmp_path / name) == in_urdu(sample).split("\n")


def test_a_named_format_serves_for_lists_and_overrules_the_extension(builtin, tmp_path):
    assert builtin.translate(["घर,घर"], input_format="csv") == ["گھر,گھر"]
    (tmp_path / "a.csv").write_text("घर,घर", "utf-8")
    assert builtin.translate(tmp_path / "a.csv", input_format="text") == ["گھر، گھر"]


def test_the_context_reaches_across_tags():
    translator = mtplug.Translator.load(SAVED_MODELS / "v1" / "translator")
    lines = ["कवि ने एक शेर सुनाया।", "जंगल में शेर आया।"]
    poet, forest = translator.translate(lines)
    assert "شعر" in poet.split() and "شیر" in forest.split()
    tagged = [f"<p>{line.replace('शेर', '<b>शेर</b>')}</p>" for line in lines]
    assert translator.translate(tagged, input_format="html") == [
        f"<p>{poet.replace('شعر', '<b>شعر</b>')}</p>",
        f"<p>{forest.replace('شیر', '<b>شیر</b>')}</p>",
    ]


def test_the_command_keeps_the_bytes_of_a_piped_document():
    done = run("translate", "--input-format", "csv", stdin="\ufeff1;घर\r\n2;घर")
    assert done.stdout == "\ufeff1;گھر\r\n2;گھر"
    done = run("translate", "--input-format", "csv", "--explain", status=2)
    assert "--explain works on plain lines" in done.stderr
