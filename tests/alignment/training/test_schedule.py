"""`align` and its hooks, from Python."""

import random
import unicodedata

import numpy as np
import pytest
from support import DATA, EXAMPLES, everything, needs_data

import mtplug


def f1(alignments):
    return mtplug.evaluate_links(EXAMPLES / "corpus.gold", alignments).f1


def invented_corpus(n_sentences=300):
    """Word k is always translated by word k, and each two neighbours are swapped."""
    generator = random.Random(0)
    sentences = [
        generator.sample(range(40), generator.choice([2, 4, 6])) for _ in range(n_sentences)
    ]
    sources = [" ".join(f"{k}s" for k in words) for words in sentences]
    targets = [" ".join(f"{99 - words[j ^ 1]}t" for j in range(len(words))) for words in sentences]
    return sources, targets, [[(i, i ^ 1) for i in range(len(words))] for words in sentences]


@pytest.mark.parametrize("schedule", ["ibm1:5", "ibm1:2,ibm2:4", "ibm1:3,hmm:3", None])
@pytest.mark.parametrize("method", ["posterior", "forward", "reverse", "grow-diag-final-and"])
def test_every_model_learns_an_invented_language(schedule, method):
    sources, targets, links = invented_corpus()
    assert [
        one.links for one in mtplug.align(sources, targets, schedule=schedule, method=method)
    ] == links


def test_transliteration_helps_on_the_example(example, aligned):
    assert f1(aligned) > max(f1(mtplug.align(*example)) + 2, 80)
    mined = [pair[:2] for pair in aligned.aligner.transliterations()]
    assert {("Mumbai", "मुंबई"), ("laptop", "लैपटॉप")} <= set(mined)
    assert not {("tea", "चाय"), ("and", "और")} & set(mined)


def test_threads_change_nothing(example, small_shards):
    one, three = (everything(mtplug.align(*example, translit=True, threads=n)) for n in (1, 3))
    assert one == three


@pytest.mark.parametrize("stop", range(1, 7))
def test_resuming_after_any_iteration_changes_nothing(example, aligned, stop, tmp_path):
    ran = []
    options = {
        "translit": True,
        "checkpoint": tmp_path / "state",
        "hooks": [lambda table: ran.append(table.iteration)],
    }
    stopped = everything(mtplug.align(*example, stop_after=stop, **options))
    assert everything(mtplug.Aligner.load(tmp_path / "state").align(*example)) == stopped
    assert everything(mtplug.align(*example, **options)) == everything(aligned)
    assert ran == [1, 2, 3, 4, 5, 6]


def test_a_checkpoint_refuses_other_text_and_other_settings(example, aligned, tmp_path):
    mtplug.align(*example, checkpoint=tmp_path / "state", stop_after=1)
    with pytest.raises(mtplug.ModelError, match="other text"):
        mtplug.align(example[0][::-1], example[1][::-1], checkpoint=tmp_path / "state")
    with pytest.raises(mtplug.ModelError, match="schedule ibm1:1,ibm2:1,hmm:4, not hmm:2"):
        mtplug.align(*example, checkpoint=tmp_path / "state", schedule="hmm:2")
    aligned.aligner.save(tmp_path / "model")
    with pytest.raises(mtplug.ModelError, match="no checkpoint"):
        mtplug.align(*example, checkpoint=tmp_path / "model")


def test_case_unicode_form_and_spacing_change_nothing(example, aligned):
    sources = ["  " + line.upper().replace(" ", " \t ") for line in example[0]]
    targets = [
        unicodedata.normalize("NFD", line).replace("्", "्\u200d") + " " for line in example[1]
    ]
    assert everything(mtplug.align(sources, targets, translit=True)) == everything(aligned)


def test_no_line_is_lost_or_shifted(example, aligned, caplog):
    odd = [("", ""), ("word", ""), ("", "शब्द"), ("a " * 1025, "b"), (" \t", " ")]
    sources, targets = (
        [*side[:9], *extra, *side[9:], ""]
        for side, extra in zip(example, zip(*odd, strict=True), strict=True)
    )
    found = list(mtplug.align(sources, targets, translit=True))
    assert [(one.links, one.score) for one in found[9:14]] == [([], -np.inf)] * 5
    assert [one.source for one in found] == [line.split() for line in sources]
    assert f1(found[:9] + found[14:-1]) == pytest.approx(f1(aligned), abs=2)
    assert "line 13 has 1025 tokens" in caplog.text


@pytest.mark.parametrize(
    "lines", [[], [""], ["a ||| "], ["a ||| a"], ["\u200d \x0c . ||| " + "x" * 5000]]
)
def test_next_to_no_text(lines, tmp_path):
    found = mtplug.align(lines, translit=True)
    assert len(found) == len(list(found)) == len(lines)
    found.aligner.save(tmp_path / "model")
    assert np.isfinite(mtplug.Aligner.load(tmp_path / "model").align_pair("x 42", "42 y z").score)


def test_the_methods_agree_with_symmetrize(example, aligned):
    def links(method):
        return [one.links for one in aligned.aligner.align(*example, method=method)]

    forward, reverse = links("forward"), links("reverse")
    assert all(len({j for _, j in one}) == len(one) for one in forward)
    assert all(len({i for i, _ in one}) == len(one) for one in reverse)
    for method in ("intersection", "union", "grow-diag", "grow-diag-final", "grow-diag-final-and"):
        assert links(method) == mtplug.symmetrize(forward, reverse, method=method)


def test_the_threshold_is_on_the_probabilities(example, aligned):
    loose, strict = (aligned.aligner.align(*example, threshold=p, attach=False) for p in (0.1, 0.9))
    for one, other in zip(loose, strict, strict=True):
        assert other.links == [
            link for link, p in zip(one, one.probabilities, strict=True) if p >= 0.9
        ]


def test_a_function_word_joins_the_word_that_it_leans_on(aligned):
    pair = ["Priya saw the doctor ."], ["प्रिया ने डॉक्टर को देखा ।"]
    [attached], [bare] = (aligned.aligner.align(*pair, attach=attach) for attach in (True, False))
    assert (3, 2) in bare.links and (2, 2) not in bare.links
    assert {(2, 2), (3, 2)} <= set(attached.links)


def test_scores_tell_translations_from_other_pairs(example, aligned):
    right = [one.score for one in aligned]
    wrong = [
        one.score for one in aligned.aligner.align(example[0], example[1][7:] + example[1][:7])
    ]
    assert np.quantile(right, 0.05) > np.quantile(wrong, 0.95)


def test_a_hook_sees_every_iteration_and_its_counts():
    seen = []

    def watch(table):
        row = table.source == table.source_words.index("a")
        seen.append((table.stage, table.is_last, table.forward[row].sum() > 0))
        targets = [table.target_words[k] for k in table.target[row]]
        assert sum(table.probability("A", word) for word in targets) == pytest.approx(1)

    mtplug.align(["a b ||| x y", "a c ||| x z"], schedule="ibm1:2,hmm:1", hooks=[watch])
    assert seen == [("ibm1", False, True), ("ibm1", False, True), ("hmm", True, True)]


def test_a_hook_can_add_counts_and_change_them():
    def teach(table):
        before = table.probability("a", "z"), float(table.forward[table.source == 0].sum())
        table.add([("a", "z", 50), ("c", "x", 50), ("a", "unseen", 1)])
        assert table.probability("a", "z") == pytest.approx(
            (before[0] * before[1] + 50) / (before[1] + 50)
        )

    def forget(table):
        table.forward[:] = table.reverse[:] = 0

    lines = ["a b c ||| x y z"] * 3
    assert next(iter(mtplug.align(lines))).links == [(0, 0), (1, 1), (2, 2)]
    assert {(0, 2), (2, 0)} <= set(next(iter(mtplug.align(lines, hooks=[teach]))))
    assert list(mtplug.align(lines, hooks=[teach, forget]).aligner.lexical_table()) == []


def test_lambda_is_the_count_that_a_match_adds():
    """Equation 6.3, with p_ti = 1 for an identical token."""

    def table(**options):
        found = mtplug.align(["7 b ||| y 7"], schedule="ibm1:1", **options)
        return {entry[:2]: entry for entry in found.aligner.lexical_table()}

    plain = table()
    total = plain["7", "7"].frequency + plain["7", "y"].frequency
    assert table(translit_weight=3)["7", "7"].forward == pytest.approx(
        (plain["7", "7"].frequency + 3) / (total + 3)
    )
    assert table(translit=True, translit_weight=0) == plain


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"schedule": "ibm4:2"}, "ibm4:2"),
        ({"schedule": "hmm:0"}, "no iterations"),
        ({"translit_weight": float("nan")}, "lambda"),
        ({"method": "best"}, "method"),
        ({"method": "union", "threshold": 0.5}, "for the method posterior"),
        ({"threshold": 0}, "threshold"),
        ({"threads": 0}, "threads"),
        ({"hooks": [lambda table: table.forward.fill(np.nan)]}, "hook"),
        ({"hooks": [lambda table: table.add([("a", "b", -1)])]}, "hook"),
    ],
)
def test_wrong_settings_are_named(options, message):
    with pytest.raises(mtplug.UsageError, match=message):
        mtplug.align(["a"], ["b"], **options)


@needs_data
@pytest.mark.parametrize(("name", "floor"), [("en-ru", 83), ("en-hi", 64)])
def test_accuracy_on_public_data(name, floor):
    folder = DATA / "align" / name
    found = mtplug.align(folder / "corpus.src", folder / "corpus.tgt", translit=True)
    assert mtplug.evaluate_links(folder / "gold", found).f1 > floor
