from mtplug.text.tokens.words import letter_runs


def test_letter_runs():
    line = "Cafe\u0301's 2 क्\u200dषमा, WHOने ג'ורג' צה\"ל ב\"הארץ\" 'שלום'"
    assert letter_runs(line) == [
        *("Cafe\u0301", "s", "क्\u200dषमा", "WHO", "ने"),
        *("ג'ורג'", 'צה"ל', "ב", "הארץ", "שלום"),
    ]
