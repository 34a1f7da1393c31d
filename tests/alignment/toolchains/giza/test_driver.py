import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support import DATA, EXAMPLES, lines_of, needs_data, run

import mtplug
from mtplug.alignment.corpus.shards import Corpus
from mtplug.alignment.toolchains.giza.a3 import read_giza_links
from mtplug.alignment.toolchains.giza.inputs import write_inputs
from mtplug.alignment.toolchains.giza.programs import ProgramCall, run_calls
from mtplug.alignment.toolchains.giza.steps import GizaStep

needs_mgiza = pytest.mark.skipif(
    not (shutil.which("mgiza") and shutil.which("mkcls")), reason="MGIZA++ is not on PATH"
)
STAGES = ["ibm1", "ibm1", "hmm", "hmm", "ibm4", "ibm4", "ibm4"]
SHORT = "ibm1:2,hmm:2,ibm4:2"


def links_of(alignments):
    return [alignment.links for alignment in alignments]


def test_the_input_files(tmp_path, caplog):
    pairs = [
        ("The cat", "le chat"),
        ("", "x"),
        ("odd", "y " * 10),
        ("z " * 101,) * 2,
        ("the", "l\f"),
    ]
    assert write_inputs(Corpus(pairs, 1024), tmp_path) == 2
    assert lines_of(tmp_path / "source.vcb") == ["2 the 2", "3 cat 1"]
    assert lines_of(tmp_path / "target.vcb") == ["2 le 1", "3 chat 1", "6 l%0C 1"]
    assert lines_of(tmp_path / "reverse.snt") == ["1", "2 3", "2 3", "1", "6", "2"]
    cooccurrences = ["0 2", "0 3", "0 6", "2 2", "2 3", "2 6", "3 2", "3 3"]
    assert lines_of(tmp_path / "forward.cooc") == cooccurrences
    assert [message[:6] for message in caplog.messages] == ["line 3", "line 4"]


def test_every_step_is_told_all_that_it_must_load(tmp_path):
    (tmp_path / "forward.5.n3.final").write_text("2 0.5 0.5 \n")
    (tmp_path / "forward.6.n3.final").write_text("2 0.1 0.9 \n")
    calls = [
        GizaStep(tmp_path, 0, STAGES, number).prepare("mgiza").arguments for number in range(1, 8)
    ]
    flags = [dict(zip(call[1::2], call[2::2], strict=True)) for call in calls]
    assert [each.get("-restart") for each in flags] == [None, "1", "4", "6", "10", "11", "11"]
    for each in flags:
        assert sorted(each[f"-m{model}"] for model in "12h34") == [*"00001"]
        assert (each["-ncpus"], each["-p0"]) == ("1", "0.999")
    assert {each["-previoushmm"] for each in flags[4:]} == {"forward.4.hhmm.1"}
    assert flags[6]["-previousd42"] == "forward.6.D4.final"
    assert (tmp_path / flags[6]["-previousn"]).read_text() == "2 0.1 0.9"


@pytest.mark.parametrize(
    ("log", "table", "message"),
    [
        ("Read 1 entries in prob. table.", "2 2 1\n", "read 1 of 2"),
        ("Read 2 entries in prob. table.", "2 2 -nan\n", "NaN"),
        ("Read 2 entries in prob. table.", "", "did not write"),
        ("WARNING: ignoring unrecognized option: -restart", "2 2 1\n", "old version"),
    ],
)
def test_a_failure_with_status_0_is_caught(log, table, message, tmp_path):
    step = GizaStep(tmp_path, 0, STAGES, 2)
    step.earlier(1).table.write_text("2 2 0.5\n2 3 0.5\n")
    call = step.prepare("mgiza")
    (tmp_path / call.log).write_text(log)
    step.table.write_text(table)
    with pytest.raises(mtplug.MtplugError, match=message):
        step.check(call)


def test_a_crash_shows_its_last_words_and_stops_the_other_call(tmp_path):
    scripts = "import sys; sys.exit('no memory')", "import time; time.sleep(1000)"
    calls = [
        ProgramCall([sys.executable, "-c", script], f"{k}.log") for k, script in enumerate(scripts)
    ]
    with pytest.raises(mtplug.MtplugError, match=r"status 1.*\n  no memory"):
        run_calls(calls, tmp_path, 2)


def test_a_missing_program_says_what_to_install(tmp_path):
    done = run("align", "--backend", "mgiza", env={"PATH": str(tmp_path)}, status=1)
    assert "github.com/moses-smt/mgiza" in done.stderr


@pytest.mark.parametrize(
    "options",
    [
        {"method": "posterior"},
        {"threshold": 0.5},
        {"checkpoint": "unused"},
        {"schedule": "ibm1:1,ibm4:1"},
        {"schedule": "ibm1:1,ibm2:1"},
        {"backend": "giza"},
        {"backend": "builtin", "work_dir": "unused"},
        {"backend": "builtin", "schedule": "ibm1:1,hmm:1,ibm4:1"},
    ],
)
def test_options_that_make_no_sense_are_refused(options):
    with pytest.raises(mtplug.UsageError):
        mtplug.align(["a"], ["b"], **{"backend": "mgiza", **options})


def test_a_used_work_folder_is_refused():
    with pytest.raises(mtplug.InputError, match="new or empty"):
        mtplug.align(["a"], ["b"], backend="mgiza", work_dir=EXAMPLES)


@pytest.mark.parametrize(
    ("ignores_case", "n_model4", "message"),
    [(True, 2, "ignores case"), (True, 1, "started"), (False, 2, "started")],
)
def test_model_4_does_not_resume_on_a_disk_that_ignores_case(
    monkeypatch, tmp_path, ignores_case, n_model4, message
):
    def start(*_):
        raise mtplug.MtplugError("started")

    def exists(path, exactly=Path.exists, **options):
        if path.parent != tmp_path:
            return exactly(path, **options)
        return path.name.lower() in {file.name.lower() for file in tmp_path.iterdir()}

    monkeypatch.setattr(shutil, "which", lambda name, path: name)
    monkeypatch.setattr("mtplug.alignment.toolchains.giza.driver.run_calls", start)
    if ignores_case:
        monkeypatch.setattr(Path, "exists", exists)
    schedule = f"ibm1:1,hmm:1,ibm4:{n_model4}"
    with pytest.raises(mtplug.MtplugError, match=message):
        mtplug.align(["a"], ["b"], backend="mgiza", schedule=schedule, work_dir=tmp_path)
    assert not list(tmp_path.glob("*.d4"))


@needs_mgiza
def test_the_links_are_those_of_an_uninterrupted_run(example, tmp_path):
    folder = tmp_path / "a folder"
    driven = mtplug.align(*example, backend="mgiza", work_dir=folder)
    directions = []
    for name, given, observed in (("forward", "source", "target"), ("reverse", "target", "source")):
        command = (
            f"mgiza -s {given}.vcb -t {observed}.vcb -c {name}.snt -coocurrencefile {name}.cooc "
            f"-o {name} -p0 0.999 -nsmooth 4 -model4smoothfactor 0.4 -ncpus 1 "
            "-m1 5 -m2 0 -mh 4 -m3 0 -m4 4"
        )
        subprocess.run(command.split(), cwd=folder, capture_output=True, check=True)
        parts = folder.glob(f"{name}.A3.final.part*")
        directions.append(list(read_giza_links(*parts, reverse=name == "reverse")))
    assert links_of(driven) == mtplug.symmetrize(*directions)
    assert {p for alignment in driven for p in alignment.probabilities} == {0.5, 1.0}
    assert next(driven.aligner.lexical_table()).forward > 0.1
    with pytest.raises(mtplug.UsageError):
        driven.aligner.save(tmp_path / "model")


@needs_mgiza
def test_a_hook_acts_across_a_model_boundary(example):
    seen, source, target = [], *(side[:60] for side in example)
    first, last = source[0].split()[1], target[0].split()[-2]

    def force(table):
        seen.append((table.stage, table.is_last))
        table.add([(first, last, 1e4)])

    options = {"backend": "mgiza", "schedule": "ibm1:2,hmm:1", "method": "reverse"}
    link = 1, len(target[0].split()) - 2
    assert link not in links_of(mtplug.align(source, target, **options))[0]
    assert link in links_of(mtplug.align(source, target, hooks=[force], **options))[0]
    assert seen == [("ibm1", False), ("ibm1", False), ("hmm", True)]


@needs_mgiza
def test_pairs_that_mgiza_would_drop_or_cut_keep_their_lines(example):
    source, target = (side[:40] for side in example)
    options = {"backend": "mgiza", "schedule": SHORT}
    whole = links_of(mtplug.align(source, target, **options))
    odd = mtplug.align(
        [*source, "", "a", "b " * 101], [*target, "x", "y " * 10, "z " * 99], **options
    )
    assert links_of(odd) == [*whole, [], [], []]
    assert links_of(mtplug.align(["", "a"], ["x", ""], **options)) == [[], []]
    assert links_of(mtplug.align(["", "a", "b"], ["x", "y", ""], **options)) == [[], [(0, 0)], []]


@needs_mgiza
@pytest.mark.filterwarnings("error")
def test_tuning_chooses_transliteration(example, monkeypatch):
    monkeypatch.setattr("mtplug.alignment.training.tuning.WEIGHTS", (0.0, 5.0))
    gold = EXAMPLES / "corpus.gold"
    tuned = mtplug.align(*example, backend="mgiza", schedule="ibm1:2,hmm:1", tune_on=gold)
    assert tuned.translit_weight == 5
    assert len(tuned.aligner.transliterations()) > 100


@needs_mgiza
@needs_data
def test_transliteration_gains_two_points():
    folder = DATA / "align" / "en-ru"
    texts = folder / "corpus.src", folder / "corpus.tgt"
    plain, mixed = (
        mtplug.evaluate_links(
            folder / "gold", mtplug.align(*texts, backend="mgiza", translit=on)
        ).f1
        for on in (False, True)
    )
    assert mixed >= plain + 2
