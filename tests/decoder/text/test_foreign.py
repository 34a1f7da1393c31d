import pytest


@pytest.mark.parametrize(
    ("hindi", "urdu"),
    [
        (
            'घर, "Hello, my friend. How are you?", घर।',
            'گھر، "Hello, my friend. How are you?"، گھر۔',
        ),
        ("घर Hello, world घर", "گھر Hello, world گھر"),
        ("Stop, thief. घर.", "Stop, thief. گھر۔"),
        ("घर Thank you. घर", "گھر Thank you. گھر"),
        ("school, college, IT घर iPhone?", "school، college، IT گھر iPhone؟"),
        ("घर Museum, Children’s Park घर", "گھر Museum، Children’s Park گھر"),
        ("घर “Go”, “Stop”", "گھر “Go”، “Stop”"),
        ('घर git -m "x, y" z, घर', 'گھر git -m "x, y" z، گھر'),
        ("घर Thank you।", "گھر Thank you۔"),
    ],
)
def test_punctuation_changes_only_where_it_is_the_hindi_s(builtin, hindi, urdu):
    assert builtin.translate([hindi]) == [urdu]
