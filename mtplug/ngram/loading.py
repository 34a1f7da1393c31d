"""Opening a word language model with kenlm, which does all word-level scoring."""

import os
import re
from pathlib import Path
from typing import Any

from mtplug._errors import InputError, MtplugError
from mtplug.storage.atomic import PathName

# kenlm wraps each complaint in the place in its source code that raised it.
_WRAPPING = re.compile(
    r"^Cannot read model '.*?' \((.*? threw \w+( because `.*?')?\.\s*)?|\)$", re.DOTALL
)


def load_lm(path: PathName) -> Any:
    """A `kenlm.Model` from an ARPA or kenlm binary file, with no progress bar.

    Its scores are log10.
    """
    try:
        import kenlm
    except ImportError as error:
        raise MtplugError(f"language models need the kenlm package ({error})") from None
    try:
        if not Path(path).is_fifo():  # Opening a named pipe twice would lose its writer.
            Path(path).open("rb").close()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    config = kenlm.Config()
    config.show_progress = False
    config.arpa_complain = kenlm.ARPALoadComplain.NONE
    try:
        return kenlm.Model(os.fsencode(path), config)
    except (OSError, UnicodeError) as error:
        raise InputError(f"cannot use {path} as a language model: {_reason(error)}") from None


def _reason(error: Exception) -> str:
    message = " ".join(_WRAPPING.sub("", str(error)).split())
    if isinstance(error, UnicodeError) or "not \\data\\" in message:
        return (
            "it is neither an ARPA file in UTF-8 nor a kenlm binary file; "
            "`mtplug train lm` makes one from text"
        )
    if "End of file" in message:
        return "it is empty or cut short"
    if "support" in message and "up to" in message:
        return f"{message.split('.')[0]}; estimate it with a lower order"
    return message[:300]
