import pytest

from mtplug import InputError
from mtplug.mining.other_methods.rule_tables import RuleTable, read_rules

TABLE = RuleTable({("ш", "sh"): 0, ("к", "k"): 0.2, ("к", "c"): 0.2, ("ь", ""): 0}, max_cost=1.5)


@pytest.mark.parametrize(
    "lines",
    [
        ["# Mine, typed", "ш\tsh", "", "\tК\tk c\t0.2", "ь\t_", "max_cost 1.5"],
        ['"# Mine"\t""', '"ш"\t"sh"\t""', '"к"\t"k c"\t"0.2"', '"ь"\t"_"', '"max_cost"\t"1.5"'],
        ["Source,Target,Cost", "ш,sh,", 'к,k c,"0,2"', "ь,_,", ",,", "Max-cost,1.5,"],
        ["ш;sh;", "к;k c;2E-01", "ь;_;", "max_cost;1,5;"],
    ],
)
def test_a_table_is_read_as_typed_or_as_a_spreadsheet_saves_it(lines):
    assert read_rules(lines) == TABLE


def test_quotes_and_commas_may_be_letters():
    assert read_rules(['"\t"', ",\t;"]).costs == {('"', '"'): 0, (",", ";"): 0}


def test_a_misspelled_name_lists_the_built_in_tables():
    with pytest.raises(InputError, match="he-en and hi-ur"):
        read_rules("hi_ur")


@pytest.mark.parametrize(
    "line", ["a x", "a\tx\tcheap", "a\tx\t-1", "\tx\t0.3", "a\tx\tnan", "max_cost", "a" * 9 + "\tx"]
)
def test_a_bad_rule_is_named(line):
    with pytest.raises(InputError, match="line 2"):
        read_rules(["b\ty", line])


@pytest.mark.parametrize("top", [["sep=;"], ["ru;en;cost"], ["Russian;English"]])
def test_what_stands_above_the_rules_is_no_rule(top):
    assert read_rules([*top, "ш;sh;0", "ка;ka"]).costs == {("ш", "sh"): 0, ("ка", "ka"): 0}
