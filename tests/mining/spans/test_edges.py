from mtplug.mining.spans.edges import _variants


def test_a_word_may_be_dropped_from_joined_katakana_but_not_a_last_syllable():
    variants = _variants("シリコンバレー", ["米国のシリコンバレーで"])
    assert {"シリコン", "バレー", "シリコンバレー"} <= set(variants)
    assert not {"シリコ", "シリコンバ", "シリコンバレ", "シリコンバレーで"} & set(variants)
    assert max(variants, key=variants.get) == "シリコンバレー"


def test_a_run_grows_only_to_what_all_its_lines_have():
    assert "ソルト" in _variants("ソル", ["ソルトレイク", "ソルトと"])
    assert "ソルトレ" not in _variants("ソル", ["ソルトレイク", "ソルトと"])


def test_a_thai_run_may_lose_a_letter_of_the_word_before():
    assert "มาดริด" in _variants("ลมาดริด", ["เรอัลมาดริดชนะ"])
