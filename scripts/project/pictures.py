"""Draws docs/pictures again from the pages' own examples: all, or those of the pages named."""

import sys
import tempfile
from pathlib import Path

from PIL import Image

from project.pages import PICTURES, manual, pictures_of, run_examples, series

WIDEST = 1000
COLOURS = 128


def shrink(drawn: Path, kept: Path) -> None:
    """Narrows a picture to a page's width and gives it a palette, to keep the repository small."""
    picture = Image.open(drawn).convert("RGB")
    picture.thumbnail((WIDEST, picture.height), Image.Resampling.LANCZOS)
    picture.quantize(COLOURS, dither=Image.Dither.NONE).save(kept, optimize=True)


def main(named: set[Path]) -> None:
    for pages in series(manual()):
        names = [name for page in pages for name in pictures_of(page)]
        if names and (not named or named.intersection(pages)):
            with tempfile.TemporaryDirectory() as folder:
                list(run_examples(pages, Path(folder)))
                for name in names:
                    shrink(Path(folder, name), PICTURES / name)


if __name__ == "__main__":
    main({Path(page).resolve() for page in sys.argv[1:]})
