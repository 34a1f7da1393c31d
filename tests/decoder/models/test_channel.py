"""Each model and heuristic against its equation in Sajjad (2012)."""

from dataclasses import replace
from math import exp, log, sqrt

import numpy as np
import pytest
from pytest import approx

from mtplug import UsageError
from mtplug._facade import unwrap
from mtplug.decoder.models.channel import ChannelEvidence, ChannelModel
from mtplug.decoder.models.settings import RECIPES
from mtplug.decoder.pipeline import TranslationPipeline
from mtplug.decoder.translator import Translator
from mtplug.ngram.language_model import LanguageModel

W_HU, W_U, C_HU, C_U, N_TYPES, LAM, LAM3 = 0.002, 0.01, 3e-7, 4e-6, 500, 0.75, 0.4


def probability(model, heuristics, evidence=(W_HU, W_U, C_HU, C_U)):
    channel = ChannelModel(model, heuristics, LAM, LAM3)
    return exp(channel.log_probs(ChannelEvidence(*np.array([evidence]).T), N_TYPES)[0])


def test_model_1_is_equation_3_8():
    assert probability("conditional", ()) == approx(LAM * W_HU / W_U + (1 - LAM) * C_HU / C_U)
    assert probability("conditional", (), (0, 0, C_HU, C_U)) == approx((1 - LAM) * C_HU / C_U)


def test_model_2_is_equation_3_13():
    expected = (LAM * W_HU + (1 - LAM) * C_HU) / (LAM * W_U + (1 - LAM) * C_U)
    assert probability("joint", ()) == approx(expected)


def test_heuristic_1_is_equations_3_15_and_3_16_with_lambdas_that_sum_to_one():
    l1, l2, l3 = np.array([LAM, 1 - LAM, LAM3]) / (1 + LAM3)
    word, character = W_HU / W_U, C_HU / C_U
    expected = l1 * word + l2 * character + l3 * sqrt(word * character)
    assert probability("conditional", (1,)) == approx(expected)
    joint = l1 * W_HU + l2 * C_HU + l3 * sqrt(W_HU * C_HU)
    assert probability("joint", (1,)) == approx(joint / (LAM * W_U + (1 - LAM) * C_U))


def test_heuristic_3_gives_a_target_that_the_table_lacks_the_prior_beta():
    unlisted = 0, 0, C_HU, C_U
    assert probability("joint", (), unlisted) == approx(C_HU / C_U)
    expected = (1 - LAM) * C_HU / (LAM / N_TYPES + (1 - LAM) * C_U)
    assert probability("joint", (3,), unlisted) == approx(expected)
    assert probability("joint", (3,)) == approx(probability("joint", ()))


ARPA = """\\data\\
ngram 1=3
ngram 2=1

\\1-grams:
-3.0\t<unk>\t0
-99\t<s>\t-0.7
-0.5\t</s>\t0

\\2-grams:
-0.1\t<s> </s>

\\end\\
"""


@pytest.mark.parametrize(
    ("model", "heuristics"), [("conditional", ()), ("conditional", (2,)), ("joint", (2,))]
)
def test_the_decoder_charges_an_unknown_word_psi_or_heuristic_2(translator, model, heuristics):
    lm = LanguageModel.written_by(lambda path: path.write_text(ARPA), ".arpa")
    channel = ChannelModel(model, heuristics, LAM, LAM3, unknown_probability=1e-7)
    settings = replace(RECIPES["thesis"].settings, channel=channel)
    ((best,),) = Translator(
        TranslationPipeline(replace(unwrap(translator).models, lm=lm), settings)
    ).nbest(["नागपुर"], n=1)
    (pair,) = unwrap(translator).models.transliterator.score([("नागपुर", best.text)])
    share = log(1 - LAM) if model == "conditional" else 0
    # With heuristic 2: the back-off weight times p_c(h, u), and no trace of p(<unk>).
    rest = -0.7 * log(10) + pair.log_prior if heuristics else log(1e-7)
    assert best.score == approx(share + pair.log_conditional + rest - 0.5 * log(10), abs=1e-4)


@pytest.mark.parametrize("wrong", [("noisy", ()), ("conditional", (3,)), ("joint", (4,))])
def test_wrong_switches_are_refused(wrong):
    with pytest.raises(UsageError):
        ChannelModel(*wrong)
