import pytest

from mtplug.text.tokens.protected import is_protected, protected_spans


def kept(line):
    return [line[start:end] for start, end, _ in protected_spans(line)]


@pytest.mark.parametrize(
    "text",
    [
        *["%s", "%ld", "%1$s", "%2$@", "%-5.2f", "%(name)d", "%lld", "%%", "%{n}", "%#@files@"],
        *["{0}", "{}", "{0:N2}", "{user.name!r}", "{{count, number}}", "{ $n }", "${HOME}", "$n"],
        *["{n, number, ::currency/INR}", "$t(a.b)", "@:common.ok", ":attribute", "(&F)", "<0>"],
        *[r"\n", r"\"", r"\u0915", r"\x41", r"\e[1;31m", "\x1b[0m", r"\033[1m", r"{\an8}", "[/b]"],
        *["`f(a, b);`", "``कोड``", "<code>Http Client</code>", "getUserName()", "f(a, b);"],
        *["user_name", "MAX_SIZE", "--dry-run", "config.yaml", "a.tar.gz", "main.c", "README.TXT"],
        *["रिपोर्ट.pdf", ".gitignore", "*.txt", "/usr/bin", "src/app.py", r"C:\Users\new"],
        *["example.org", "bbc.co.uk", "https://a.org/b?c=d", "a@b.org", "&nbsp;", '<a href="x">'],
        *["%user_name%", "{0,-10}", "dd/MM/yyyy", "getUserName", "std::vector", "key=value", ";-)"],
        *["\x1b(B", "\x1b]8;;https://a.org\x1b\\", r"\e]0;a title\a", "<input disabled>"],
        *["photo.JPG", "IMG_01.JPG", "a.7z", "Example.Org", "localhost:80", "text/html"],
        *[r"C:\Program Files\राम\a.exe", "~/घर/a.pdf", "/img/घर/एक.png", "src/main/java"],
        "550e8400-e29b-41d4-a716-abcdefabcdef",
        *[
            "System.IO.File",
            "java.util.List",
            "user.getName",
            "$HOME/bin",
            "-a, --all",
            "-?, --help",
        ],
        *["Ctrl+Alt+Del", "Ctrl-C", "C++", "C#", ".NET", "UTF-8", "v1.2.3-beta"],
        *["dd MMM yyyy", "MMM d, yyyy", "EEEE, d MMMM y", "MMMM yyyy", "YYYY-MM-DD", "h:mm a"],
        *["XIX", "MCMXCIV", "XIX-XX", "V", "I"],
    ],
)
def test_what_is_protected(text):
    assert kept(f"он {text}, да") == [text]
    assert is_protected(text)


@pytest.mark.parametrize(
    "line",
    [
        "I think Tom and I'm late, and so am I.",
        "John C. Smith met V. Putin in the U.S. at 5 p.m., e.g. for an X-ray",
        "50% off, 20%more, and/or 1/2 of the file(s) in St.Petersburg",
        "iPhone and deVries: 5 km /घंटा, [संगीत](धीमा) -no",
        "J.R.R.Tolkien met Mr.McDonald, Ph.D., on a 3.5-inch Win-Win",
        "Mix the CIVIL DVD, McDonald: ok",
        "उसने `घर' और `गाँव' कहा। {यह एक बात} है",
    ],
)
def test_what_is_prose(line):
    assert kept(line) == []


def test_the_syntax_of_links_and_plural_ranges_is_protected():
    assert kept("a ![b](img/c) d") == ["![", "](img/c)"]
    assert kept("{1} a|[2,*] b [2, 3]") == ["{1}", "[2,*]"]
    assert kept("(1)[a];(2-inf)[b];") == ["(1)[", "];(2-inf)[", "];"]


def test_an_escape_does_not_take_the_next_word():
    assert kept(r"a\nThompson\tone") == [r"\n", r"\t"]


def test_only_the_branches_of_icu_are_prose():
    line = "# {g, select, male {{n, plural, offset:1 =0 {नहीं} other {# {x}}}} other {वह}} #"
    assert kept(line) == [
        *["{g, select, male {", "{n, plural, offset:1 =0 {", "} other {", "#", "{x}"],
        *["}}", "} other {", "}}"],
    ]
