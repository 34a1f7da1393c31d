"""names.tsv is model-written."""

import logging
import math
import subprocess
import unicodedata
from pathlib import Path

import pytest
from support import COMMAND, DATA, SAVED_MODELS, lines_of, needs_data, run, write_lines

from mtplug import InputError, UsageError
from mtplug._facade import unwrap
from mtplug.evaluation.words import evaluate_words
from mtplug.storage.folder import Part, save_model
from mtplug.text.wordlists.reader import read_pairs
from mtplug.transliteration.training import train_transliterator
from mtplug.transliteration.transliterator import Transliterator

NAMES = Path(__file__).with_name("names.tsv")
PAIRS = [tuple(line.split("\t")) for line in lines_of(NAMES)]
SAVED = SAVED_MODELS / "v1" / "transliterator"


@pytest.fixture(scope="module")
def model():
    return train_transliterator(NAMES)


def best(model, *words):
    return [candidates[0].text for candidates in model.transliterate(words)]


def test_new_words_are_spelled(model):
    assert best(model, "Kashin", "ZHUKOVA", "taxi") == ["кашин", "жукова", "такси"]


def test_lists_are_distinct_sorted_and_start_alike(model):
    (one,), (ten,) = (model.transliterate(["sheremetev"], n=n) for n in (1, 10))
    probabilities = [candidate.probability for candidate in ten]
    assert ten[:1] == one
    assert len({candidate.text for candidate in ten}) == 10
    assert probabilities == sorted(probabilities, reverse=True)
    assert 0.5 < sum(probabilities) <= 1 + 1e-9


def test_unseen_characters_are_copied_as_written(model):
    words = ["Anna-Marina 2", "ΑΘΗΝΑ", "nina😀ivan", "nína", "ni\u0301na", "ni\u200dna?", "\u200d"]
    expected = ["анна-марина 2", "ΑΘΗΝΑ", "нина😀иван", "нина", "нина", "нина?", "\u200d"]
    assert best(model, *words) == expected


def test_a_symbol_is_not_read_as_the_letters_that_it_folds_to(model):
    assert best(model, "Anna™", "№nina", "ａｎｎａ") == ["анна™", "№нина", "анна"]


def test_a_digit_is_spelled_only_if_it_is_common_in_training():
    joined = [(a + c, b + d) for a, b in PAIRS for c, d in PAIRS[:15]]
    common = [(a.replace("sh", "6"), b) for a, b in joined if "sh" in a]
    rare = [("anna8", "анна"), ("ivan%", "иван"), ("o'nil", "онил")]
    model = train_transliterator([*joined, *common, *rare])
    assert best(model, "ma6a", "nina8", "nina%", "o'nina") == ["маша", "нина8", "нина%", "онина"]


def test_blank_and_overlong_words(model):
    blank, longest, overlong = model.transliterate([" ", "na" * 32, "A" * 65])
    assert (blank, longest[0].text, overlong) == ([], "на" * 32, [("A" * 65, 0)])
    assert model.transliterate([]) == []


@pytest.mark.parametrize("space", ["  ", "\n", "\r", "\t"])
def test_output_may_hold_spaces_but_no_line_breaks(space):
    model = train_transliterator([*PAIRS, *((f"de{a}", f"де{space}{b}") for a, b in PAIRS[:20])])
    candidates, after = model.transliterate(["depavel", "anna"], n=30)
    assert (candidates[0].text, after[0].text) == ("де павел", "анна")
    assert all(text == " ".join(text.split()) for text, _ in candidates)


def test_output_keeps_the_letter_forms_of_the_pairs():
    arabic = [("karim", "كَريم"), ("malik", "مليك"), ("rim", "ريم"), ("kamil", "كميل")]
    model = train_transliterator(arabic)
    assert best(model, "karim", "rim") == ["كَريم", "ريم"]
    assert model.score([("rim", "ريم")]) == model.score([("RIM", "ریم")])


def test_unseen_syllables_are_built_from_their_parts():
    pairs = [("na", "나"), ("no", "노"), ("ma", "마"), ("mi", "미"), ("mo", "모"), ("nami", "나미")]
    pairs += [("mano", "마노"), ("mina", "미나"), ("nomo", "노모")]
    assert best(train_transliterator(pairs), "nima") == ["니마"]
    backwards = train_transliterator(pairs, columns="2,1")
    assert best(backwards, "니마", unicodedata.normalize("NFD", "니마")) == ["nima", "nima"]


@pytest.mark.parametrize("order", [1, 2, 12])
def test_a_single_pair_is_enough(order):
    assert best(train_transliterator([("a", "б")], order=order), "a", "aa") == ["б", "бб"]


def test_scores(model):
    pairs = [("sasha", "саша"), ("sasha", "маша"), ("sasha", "中文"), ("q" * 64, "щ" * 64)]
    right, wrong, unknown, longest = scores = model.score(pairs)
    assert 0 > right.log_joint > wrong.log_joint > longest.log_joint > -math.inf
    assert right.log_conditional > wrong.log_conditional > unknown.log_conditional
    for joint, conditional, prior in scores:
        assert conditional == pytest.approx(min(joint - prior, 0))
    assert model.score([("", "а"), ("a", "а" * 65)]) == [(-math.inf,) * 3] * 2
    assert model.score([]) == []


def test_weights_and_classes_of_mined_rows():
    def spelling(*rows, **options):
        return best(train_transliterator([*((*pair, 1) for pair in PAIRS), *rows], **options), "wa")

    assert spelling(("wa", "ва", 0.9), ("wa", "уа", 0.1)) == ["ва"]
    assert spelling(("wa", "ва", 0.1), ("wa", "уа", 0.9)) == ["уа"]
    assert spelling(("wa", "ва", 0.3, "transliteration"), ("wa", "уа", 0.4, "close")) == ["ва"]
    assert spelling(("wa", "ва", 3), ("wa", "уа", 40), columns="1,2,3") == ["уа"]
    with pytest.raises(InputError, match="line 55: expected a weight"):
        spelling(("wa", "ва", "many"), columns="1,2,3")


def test_unrelated_pairs_are_left_out(caplog):
    with caplog.at_level(logging.INFO):
        train_transliterator([*PAIRS, ("strana", "волк"), ("a", "длиннейшее")])
    assert "left out 2 whose" in caplog.text


def test_lexicon_dictionary_and_dev_survive_saving(tmp_path, model):
    (rivals,) = model.transliterate(["eva"], n=2)
    listed = [("Moscow", "Москва"), ("moscow", "Московия")]
    tuned = train_transliterator(
        PAIRS, lexicon={rivals[1].text: 3}, dictionary=listed, dev=[("erik", "эрик")]
    )
    assert best(tuned, "eva", "MOSCOW anna") == [rivals[1].text, "Москва анна"]
    assert tuned.transliterate(["moscow"], n=5) == [[("Москва", 0.5), ("Московия", 0.5)]]
    tuned.save(tmp_path / "m")
    words = ["eva", "moscow", "sheremetev"]
    assert Transliterator.load(tmp_path / "m").transliterate(words, n=9) == tuned.transliterate(
        words, n=9
    )
    other = Transliterator.load(tmp_path / "m", lexicon=["эва"], dictionary=[("moscow", "М")])
    assert best(other, "eva", "moscow") == ["эва", "М"]


def test_dev_moves_the_ranking_its_way(model):
    words = ["eva", "emil", "erik", "egor", "edem", "efim", "elka", "esenin"]
    dev = [(word, best(model, word)[0].replace("э", "е")) for word in words]

    def total(model):
        lists = model.transliterate(words, n=10)
        return sum(math.log(dict(found)[pair[1]]) for found, pair in zip(lists, dev, strict=True))

    assert total(train_transliterator(PAIRS, dev=dev)) > total(model)


def test_dev_is_laid_out_like_the_pairs(caplog):
    def table(pairs):
        return ["id,source,target", *(f"{n},{a},{b}" for n, (a, b) in enumerate(pairs, 1))]

    with caplog.at_level(logging.INFO):
        train_transliterator(table(PAIRS), dev=table([("erik", "эрик")]))
        train_transliterator(PAIRS, dev=[("эрик", "erik")])
    assert "fitted the ranking on 1 held-out word\n" in caplog.text
    assert caplog.text.count("the dev list is not used") == 1


def test_threads_and_batches_change_nothing(model):
    words = [a[:3] + b[2:] for a, _ in PAIRS for b, _ in PAIRS[:25]]
    expected = model.transliterate(words, n=3, threads=1)
    assert model.transliterate(words, n=3, threads=3) == expected
    assert model.transliterate(words[::-7], n=3) == expected[::-7]


def test_the_part_serves_in_any_folder(tmp_path, model):
    save_model(
        tmp_path / "m", "translator", {"transliterator": unwrap(model).to_part(), "x": Part()}
    )
    assert best(Transliterator.load(tmp_path / "m"), "nina") == ["нина"]


def test_mistakes_are_explained(model):
    for call, error, message in [
        (lambda: train_transliterator([]), InputError, "no word pairs"),
        (lambda: train_transliterator([("a", "б" * 20)]), InputError, "times as long"),
        (lambda: train_transliterator(PAIRS, columns="1,1"), UsageError, "different columns"),
        (lambda: train_transliterator(PAIRS, lexicon=[]), InputError, "no words"),
        (
            lambda: train_transliterator([("a", "б", 0.5), ("b", "в", 0.4), ("c", "ц", "n/a")]),
            InputError,
            "line 3: expected a probability",
        ),
        (lambda: model.transliterate("anna"), InputError, "cannot read anna"),
        (lambda: model.transliterate(["anna"], n=0), UsageError, "n must be"),
        (lambda: model.transliterate(["anna"], max_mass=50), UsageError, "max_mass"),
        (lambda: model.transliterate(["anna"], min_ratio="half"), UsageError, "min_ratio"),
        (lambda: model.score(("anna", "анна")), UsageError, "tuple"),
        (lambda: Transliterator("folder"), UsageError, "load"),
    ]:
        with pytest.raises(error, match=message):
            call()


def test_commands(tmp_path):
    table = write_lines(tmp_path / "names.csv", ["ru,en", *(f"{b},{a}" for a, b in PAIRS)])
    run("train", "transliterator", table, "--columns", "en,ru", "-o", tmp_path / "m")
    done = run("transliterate", "--model", tmp_path / "m", "-n", 2, stdin="Zhukova\tx\r\n\n42")
    rows = [line.split("\t") for line in done.stdout.split("\n")[:-1]]
    assert [row[0] for row in rows] == ["Zhukova", "Zhukova", "", "42"]
    assert (rows[0][1], rows[3]) == ("жукова", ["42", "42", "1"])
    done = run("transliterate", "--model", SAVED, "--columns", "en", "--max-mass", 0.1, table)
    assert done.stdout.count("\n") == len(PAIRS)


def test_line_buffered_answers_before_the_input_ends():
    command = [*COMMAND, "transliterate", "--model", str(SAVED), "--line-buffered"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        process.stdin.write(b"nina\n")
        process.stdin.flush()
        assert process.stdout.readline().decode().startswith("nina\tнина\t")


@needs_data
def test_accuracy_on_hebrew_names():
    model = train_transliterator(DATA / "names/en-he.train.tsv")
    gold = list(read_pairs(DATA / "names/en-he.dev.tsv"))
    lists = model.transliterate([word for word, _ in gold], n=10)
    rows = [(pair[0], text) for pair, found in zip(gold, lists, strict=True) for text, _ in found]
    scores = evaluate_words(gold, rows)
    assert scores.top_1 > 53.5
    assert scores.top_n > 87.5


def test_a_curly_apostrophe_is_read_as_the_straight_one():
    model = train_transliterator([("o'ra", "ора"), ("ra", "ра"), ("d'or", "дор"), ("od", "од")])
    straight, curly = model.transliterate(["d'ora", "d\u2019ora"], n=3)
    assert curly == straight
