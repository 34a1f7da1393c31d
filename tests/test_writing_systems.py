"""Case and letters in the commands that build on a transliterator. The text is model-written."""

import pytest

import mtplug

NAMES = [("Nino", "ნინო"), ("Lali", "ლალი"), ("Nana", "ნანა"), ("Lino", "ლინო")]


def transliterator(pairs):
    return mtplug.train_transliterator(pairs, threads=1)


def test_an_aligner_and_a_miner_take_each_name_as_one_word():
    forms = ["STRASSE", "Straße", "İstanbul", "istanbul"]
    targets = ["штрассе", "штрассе", "стамбул", "стамбул"]
    aligner = mtplug.align(forms, targets, threads=1).aligner
    assert repr(aligner) == "<Aligner of 2 source and 2 target words>"
    pairs = list(zip(forms, targets, strict=True))
    mined = mtplug.mine(pairs, seed=pairs, threads=1)
    assert sorted(pair.source for pair in mined) == ["STRASSE", "İstanbul"]


def test_georgian_has_no_case_in_oov():
    from_georgian = mtplug.OovRepairer(transliterator([pair[::-1] for pair in NAMES]))
    assert from_georgian.repair(["I met ნინო."]) == ["I met Nino."]
    into_georgian = mtplug.OovRepairer(transliterator(NAMES))
    assert into_georgian.repair(["Nino და LALI"]) == ["ნინო და ლალი"]


def test_the_capital_of_a_turkish_i_has_a_dot_in_oov():
    pairs = [("измир", "İzmir"), ("ырмак", "Irmak"), ("кыз", "kız")]
    repairer = mtplug.OovRepairer(transliterator(pairs))
    assert repairer.repair(["Bu Измир, ИЗМИР ve Ырмак."]) == ["Bu İzmir, İZMİR ve Irmak."]


@pytest.mark.parametrize(
    ("targets", "name", "expected"),
    [
        (["კარგი სახლი", "კარგი", "სახლი"], "ნინო", "ნინო სახლი"),
        (["İyi kapı", "İyi", "Kapı"], "İnci", "İnci kapı"),
        (["ප්\u200dරිය ශ්\u200dරී", "ප්\u200dරිය", "ශ්\u200dරී"], "ක්\u200dරම", "ක්\u200dරම ශ්\u200dරී"),
        (["ทำ น้ำ", "ทำ", "น้ำ"], "คำ", "คำ น้ำ"),
    ],
)
def test_a_translator_writes_its_targets_letters(targets, name, expected, tmp_path):
    sources = ["Добрый дом", "Добрый", "Дом"]
    spelling = transliterator([("нино", name)])
    trained = mtplug.train_translator(sources * 5, targets * 5, transliterator=spelling, threads=1)
    trained.save(tmp_path)
    lines = mtplug.Translator.load(tmp_path).translate(["Добрый дом", "Нино дом"], threads=1)
    assert lines == [targets[0], expected]
