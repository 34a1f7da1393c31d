"""Finding an encoder in a folder or on Hugging Face, and loading only the layers that are used."""

import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from mtplug._errors import ModelError
from mtplug._extras import import_extra

# The middle layers align best. Jalili Sabet et al. (2020) take layer 8 of 12 for base-sized
# encoders, and for MiniLM 6 and 7 were better on the `learn.gold` lines of XL-WA.
_DEPTH = 7 / 12


class EncoderIdentity(NamedTuple):
    """Which encoder this is, as a saved aligner records it."""

    name: str  # A name on Hugging Face, or the absolute path of a folder.
    revision: str | None  # The commit on Hugging Face. A folder has none.
    checksum: int  # Of some of the weights, so that a copy elsewhere is recognised.


class LoadedEncoder(NamedTuple):
    identity: EncoderIdentity
    tokenizer: Any
    network: Any  # A PyTorch module, on the CPU.


def load_encoder(name: str, revision: str | None) -> LoadedEncoder:
    """Load the weights and the tokenizer. No code from the model's repository is ever run."""
    import_extra("torch", extra="encoder", needed_by="an encoder")
    transformers = import_extra("transformers", extra="encoder", needed_by="an encoder")
    name, revision = _locate(name, revision)
    options = {"revision": revision, "trust_remote_code": False}
    try:
        with _quiet(transformers.logging):
            config = transformers.AutoConfig.from_pretrained(name, **options)
            if getattr(config, "is_encoder_decoder", False):
                raise ValueError("it is an encoder-decoder model")
            config.num_hidden_layers = max(1, round(config.num_hidden_layers * _DEPTH))
            tokenizer = transformers.AutoTokenizer.from_pretrained(
                name, add_prefix_space=True, **options
            )
            network, report = transformers.AutoModel.from_pretrained(
                name, config=config, output_loading_info=True, **options
            )
    # Each kind of damaged or foreign file raises an exception of its own library.
    except Exception as error:
        raise _unusable(name, error) from None
    if any("pooler" not in key for key in report["missing_keys"]):
        raise _unusable(name, "some of its weights are missing")
    if not tokenizer.is_fast or len(tokenizer) <= len(tokenizer.all_special_ids):
        raise _unusable(name, "it has no tokenizer that can tell where words begin")
    network = network.float().eval()
    first_rows = network.get_input_embeddings().weight[:256].detach().numpy()
    identity = EncoderIdentity(name=name, revision=revision, checksum=zlib.crc32(first_rows))
    return LoadedEncoder(identity=identity, tokenizer=tokenizer, network=network)


def _locate(name: str, revision: str | None) -> tuple[str, str | None]:
    """A folder's absolute path, or a name on Hugging Face with the commit that it stands for."""
    path = Path(name).expanduser()
    if path.is_dir():
        if not (path / "config.json").is_file():
            raise _unusable(name, "the folder has no config.json")
        return str(path.resolve()), None
    if path.is_absolute() or name.startswith(".") or name.count("/") > 1:
        raise ModelError(f"there is no encoder folder at {name}; name the right one with --encoder")
    hub = import_extra("huggingface_hub", extra="encoder", needed_by="an encoder")
    try:
        config_file = hub.hf_hub_download(name, "config.json", revision=revision)
    except Exception as error:  # The hub's own errors, and those of whichever client it uses.
        raise ModelError(
            f"cannot get the encoder {name}: it is no folder, there is no copy in the Hugging Face "
            f"cache, and downloading it failed ({type(error).__name__}). Check the name and the "
            f"network, or run `hf download {name} --local-dir DIR` on another machine and give "
            "that folder as --encoder"
        ) from None
    return name, Path(config_file).parent.name


def _unusable(name: str, cause: object) -> ModelError:
    reason = str(cause).strip().partition("\n")[0].rstrip(". ")
    if "custom code" in reason or "trust_remote_code" in str(cause):
        reason = "it needs code from its own repository, which mtplug never runs"
    return ModelError(
        f"cannot use {name} as an encoder: {reason}. Give a multilingual model like BERT, such as "
        "sentence-transformers/paraphrase-multilingual-MiniLM-L12-v2"
    )


@contextmanager
def _quiet(logging: Any) -> Iterator[None]:
    """Keep transformers from listing the layers that were left out on purpose."""
    verbosity, shows_progress = logging.get_verbosity(), logging.is_progress_bar_enabled()
    logging.set_verbosity_error()
    logging.disable_progress_bar()
    try:
        yield
    finally:
        logging.set_verbosity(verbosity)
        if shows_progress:
            logging.enable_progress_bar()
