from mtplug.mining.classifier.affixes import learn_affixes


def test_an_affix_is_what_leaves_another_word():
    stems = ["book", "school", "table", "window", "train"]
    prefixes, suffixes = learn_affixes([*stems, *(s + "s" for s in stems), "stone", "plane"])
    assert (prefixes, suffixes) == ({}, {"s": (5 - 1) / (5 + 5)})
