import pytest
from support import lines_of, run, write_lines


def as_lines(pairs):
    return [f"{source}\t{target}" for source, target in pairs]


def test_train_save_and_apply(made, mined, tmp_path):
    pairs = write_lines(tmp_path / "pairs.tsv", as_lines(made.pairs))
    done = run("mine", pairs, "--save", tmp_path / "m", "--table", tmp_path / "table.tsv")
    assert done.stdout.splitlines() == [f"{a}\t{b}\t{p:.4f}" for a, b, p, _ in mined]
    assert f"found {len(mined)} transliterations" in done.stderr
    assert lines_of(tmp_path / "table.tsv")[1].startswith("a\tа\t")
    done = run("mine", "--model", tmp_path / "m", "--all", "--alignments", stdin="Tomas,Томас\n")
    source, target, _, label, alignment = done.stdout.rstrip("\n").split("\t")
    assert (source, target, label) == ("Tomas", "Томас", "transliteration")
    assert alignment == "t:т o:о m:м a:а s:с"


def test_nothing_to_mine_is_a_note(made, tmp_path):
    done = run("mine", "--save", tmp_path / "m", stdin="\n".join(as_lines(made.noise)))
    assert done.stdout == ""
    assert "nothing to mine" in done.stderr
    assert not (tmp_path / "m").exists()


def test_rules():
    done = run("mine", "--method", "rules", "--rules", "he-en", stdin="Berlin\tברלין\n")
    assert done.stdout == "Berlin\tברלין\t1.0000\n"


@pytest.mark.parametrize(
    "flags", [["--method", "rules"], ["--rules", "hi-ur"], ["--method", "filtering", "--order", 2]]
)
def test_flags_of_another_method_are_refused(flags):
    assert "needs" in run("mine", *flags, status=2).stderr
