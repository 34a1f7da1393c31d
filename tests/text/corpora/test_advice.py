import pytest

from mtplug.text.corpora.advice import checking_tokens


@pytest.mark.parametrize(
    ("line", "fault", "is_fault_when_raw"),
    [
        ("He lives in Beijing, I think.", "untokenised", False),
        ("वह दिल्ली में रहता है।", "untokenised", False),
        ("我喜欢喝茶。", "without spaces", False),
        ("ผมชอบดื่มชาตอนเช้าทุกวัน ครับ", "without spaces", False),
        ("He lives in Mum@@ bai .", "subwords", True),
        ("▁He ▁lives ▁in ▁Mum bai", "subwords", True),
        ("he lives in mum ##bai .", "subwords", True),
        ("Mr. Rao lives in the U.S. now .", None, False),
        ("我 喜欢 喝 茶 。", None, False),
        ("ผม ชอบ ดื่ม ชา", None, False),
    ],
)
def test_one_warning_names_the_fault(line, fault, is_fault_when_raw, caplog):
    pairs = [("a b .", line)] * 300
    assert list(checking_tokens(pairs)) == pairs
    assert [fault in message for message in caplog.messages] == [True] * bool(fault)
    assert ("--raw" in caplog.text) == (bool(fault) and not is_fault_when_raw)
    caplog.clear()
    list(checking_tokens(pairs, raw=True))
    assert bool(caplog.text) == is_fault_when_raw
