"""SimAlign from PyPI as a command: `simalign_links.py ENCODER SOURCE TARGET` prints its links.

It uses the Argmax method on subwords and layer 8, which its paper recommends.
"""

import sys
from pathlib import Path

from simalign import SentenceAligner


def main():
    encoder, *files = sys.argv[1:]
    aligner = SentenceAligner(model=encoder, token_type="bpe", matching_methods="a", layer=8)
    sides = (Path(file).read_bytes().decode().split("\n")[:-1] for file in files)
    for pair in zip(*sides, strict=True):
        source, target = (
            [token for token in line.rstrip("\r").split(" ") if token] for line in pair
        )
        links = aligner.get_word_aligns(source, target)["inter"] if source and target else []
        print(" ".join(f"{i}-{j}" for i, j in links))


if __name__ == "__main__":
    main()
