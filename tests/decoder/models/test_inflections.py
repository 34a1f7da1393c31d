from mtplug.decoder.models.inflections import InflectionRules
from mtplug.decoder.models.phrase_table import PhraseTable


def test_an_unseen_inflection_follows_its_relatives():
    words = {"hund": "dog", "katz": "cat", "buch": "book", "tisch": "table"}
    entries = {**words, **{f"{s}en": f"{t}s" for s, t in words.items()}, "vogel": "bird"}
    table = PhraseTable.of({source: {target: (5, 0, 0)} for source, target in entries.items()})
    rules = InflectionRules(InflectionRules.learn(table).rows)
    assert list(rules.guesses("vogelen", table)) == ["birds"]
    assert rules.guesses("fischen", table) == {}
