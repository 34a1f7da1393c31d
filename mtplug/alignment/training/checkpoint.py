"""A checkpoint: an aligner's model folder, with the links that the next iteration leaves out."""

import logging
import tempfile
from dataclasses import asdict
from pathlib import Path
from typing import NamedTuple

from mtplug._errors import ModelError
from mtplug.alignment.corpus.shards import Corpus
from mtplug.alignment.corpus.soft_links import SoftLinks
from mtplug.alignment.evidence.dictionary.evidence import DictionaryEvidence
from mtplug.alignment.settings import AlignerSettings
from mtplug.alignment.trained import PART_NAME, TrainedAligner
from mtplug.storage.atomic import PathName, is_vacant
from mtplug.storage.folder import ModelFolder, Part, save_model
from mtplug.storage.spool import Spool
from mtplug.text.normalize import Normalizer, normalize

_PART_NAME = "checkpoint"

_log = logging.getLogger(__name__)


class AlignerCheckpoint(NamedTuple):
    aligner: TrainedAligner
    links: Spool  # The `SoftLinks` of each shard.


def save_checkpoint(path: PathName, aligner: TrainedAligner, checksum: int, links: Spool) -> None:
    """Write the state after an iteration. `checksum` is that of the corpus."""
    with tempfile.TemporaryDirectory(prefix="mtplug-") as folder:
        file = Path(folder) / "links.npys"
        links.write(file)
        state = Part({"corpus_checksum": checksum}, files={"links": file})
        save_model(path, PART_NAME, {**aligner.to_parts(), _PART_NAME: state})


def normalizer_to_resume(path: PathName | None) -> Normalizer:
    """The normaliser to train with: a checkpoint needs the text in the words that it knows."""
    if path is None or not _is_saved(path):
        return normalize
    folder = ModelFolder(path)
    return folder.normalizer(PART_NAME) if _PART_NAME in folder else normalize


def _is_saved(path: PathName) -> bool:
    return Path(path).is_dir() and not is_vacant(Path(path))


def load_checkpoint(
    path: PathName,
    settings: AlignerSettings,
    corpus: Corpus,
    checksum: int,
    dictionary: DictionaryEvidence | None,
) -> AlignerCheckpoint | None:
    """Where training stopped, or None if nothing is saved at `path` yet."""
    if not _is_saved(path):
        return None
    remedy = "remove it, or name another folder, to start again"
    folder = ModelFolder(path)
    if _PART_NAME not in folder:
        raise ModelError(f"{path} is a model but no checkpoint; {remedy}")
    aligner = TrainedAligner.load(path)
    saved = asdict(aligner.model.settings)
    for name, value in asdict(settings).items():
        if saved[name] != value:
            raise ModelError(
                f"the checkpoint {path} was made with {name} {saved[name]}, not {value}; {remedy}"
            )
    if aligner.decoding.raw != corpus.raw:
        how = "with --raw; add it" if aligner.decoding.raw else "without --raw; leave it out"
        raise ModelError(f"the checkpoint {path} was made {how}, or name another folder")
    before, now = (
        one and one.search.entries.checksum() for one in (aligner.dictionary, dictionary)
    )
    if before != now:
        which = "no" if before is None else "a" if now is None else "another"
        raise ModelError(f"the checkpoint {path} was made with {which} dictionary; {remedy}")
    with folder.reading(_PART_NAME) as part:
        if part.settings["corpus_checksum"] != checksum:
            raise ModelError(f"the checkpoint {path} was made from other text; {remedy}")
        links = Spool.read(part.files["links"], len(SoftLinks._fields))
        if len(links):
            for shard, arrays in zip(corpus, links, strict=True):
                SoftLinks._make(arrays).check(shard)
    _log.info("resuming from %s after iteration %d", path, aligner.model.n_iterations)
    return AlignerCheckpoint(aligner=aligner, links=links)
