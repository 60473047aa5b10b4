"""Expanding patterns such as ``*.csv``, which Windows shells leave to the program."""

import glob
import os

_OUTPUT_FLAGS = ("--out", "--save", "--graph")  # a pattern must not pick a file to overwrite


def expanded(arguments: list[str]) -> list[str]:
    """The arguments, with each pattern replaced by the files that it matches, if any."""
    words = []
    for previous, word in zip(["", *arguments], arguments, strict=False):
        is_pattern = ("*" in word or "?" in word) and not os.path.lexists(word)
        if is_pattern and previous not in _OUTPUT_FLAGS and not word.startswith("-"):
            # Path.glob takes no absolute pattern. Brackets in a name are taken literally.
            words += sorted(glob.glob(word.replace("[", "[[]"))) or [word]  # noqa: PTH207
        else:
            words.append(word)
    return words
