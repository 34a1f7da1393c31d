"""With a real encoder from Hugging Face. `make test-encoder` installs what these tests need."""

import json

import numpy as np
import pytest
from support import EXAMPLES, run, write_lines

import mtplug
from mtplug.alignment.encoder.network import Encoder

pytest.importorskip("torch")
pytest.importorskip("transformers")

NAME = "sentence-transformers/paraphrase-multilingual-MiniLM-L12-v2"


@pytest.fixture(scope="module")
def encoder():
    return Encoder(NAME)


def word_means(encoder, sentences, threads):
    words = encoder.encode(sentences, threads)
    return words.means(np.arange(len(words.starts) - 1))


def cosine(one, other):
    one, other = one.astype(float), other.astype(float)
    return (one * other).sum(1) / np.linalg.norm(one, axis=1) / np.linalg.norm(other, axis=1)


def test_only_the_needed_layers_are_loaded(encoder):
    assert len(encoder._network.encoder.layer) == 7


def test_a_sentence_does_not_depend_on_its_batch(encoder):
    sentences = [["Dogs", "bark"], [], ["a", "much", "longer", "unpronounceable", "sentence"]]
    together = word_means(encoder, sentences, threads=2)
    assert together.shape == (7, 384)
    assert cosine(together[:2], word_means(encoder, sentences[:1], threads=1)).min() > 0.9999


def test_a_token_with_no_subword_keeps_its_place(encoder):
    vectors = word_means(encoder, [["red", "\u200b", "\ud800", "house"]], threads=1)
    plain = word_means(encoder, [["red", "house"]], threads=1)
    assert (cosine(vectors, plain[[1]]).argmax(), len(vectors)) == (3, 4)


def test_a_very_long_token_has_few_vectors(encoder):
    words = encoder.encode([["a", "x7q" * 300, "house"]], threads=1)
    assert words.starts.tolist() == [0, 1, 9, 10]
    assert np.isfinite(words.vectors).all()


def test_a_long_sentence_is_done_in_windows(encoder):
    vectors = word_means(encoder, [["cat", "mountain", "bread"] * 250], threads=2)
    closest = [cosine(vectors[:3], vectors[[at]]).argmax() for at in range(len(vectors))]
    assert closest == [0, 1, 2] * 250


def test_one_pair_is_aligned_and_the_model_names_its_encoder(tmp_path):
    pair = write_lines(tmp_path / "pair", ["I love this red house ||| Amo esta casa roja"])
    model = tmp_path / "model"
    links = run("align", "--encoder", NAME, pair, "--save", model).stdout
    assert {"1-0", "2-1", "3-3", "4-2"} <= set(links.split())
    settings = json.loads((model / "manifest.json").read_bytes())["parts"]["encoder"]["settings"]
    assert (settings["name"], len(settings["revision"])) == (NAME, 40)
    again = mtplug.Aligner.load(model).align(pair)
    assert [str(one) for one in again] == links.splitlines()


def test_with_no_network_and_no_copy_the_error_says_what_to_do(tmp_path):
    offline = {"HF_HUB_OFFLINE": "1", "HF_HUB_CACHE": str(tmp_path)}
    corpus = EXAMPLES / "corpus.en", EXAMPLES / "corpus.hi"
    done = run("align", "--encoder", NAME, *corpus, env=offline, status=1)
    assert f"hf download {NAME} --local-dir" in done.stderr


def test_code_in_a_models_folder_is_not_run(tmp_path):
    marker = tmp_path / "was-run"
    (tmp_path / "own.py").write_text(f"open({str(marker)!r}, 'w').close()\n")
    classes = {"AutoConfig": "own.Config", "AutoModel": "own.Model"}
    (tmp_path / "config.json").write_text(json.dumps({"model_type": "own", "auto_map": classes}))
    with pytest.raises(mtplug.ModelError, match="code"):
        Encoder(str(tmp_path))
    assert not marker.exists()
