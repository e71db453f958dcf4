"""BIDS labels, which hold only ASCII letters and digits."""

import re
import unicodedata
from collections.abc import Iterable
from itertools import count

_MAX_LENGTH = 32


def label_of(name: str) -> str:
    plain = unicodedata.normalize("NFKD", name)  # parts a letter from its accent
    return re.sub(r"[^A-Za-z0-9]", "", plain)[:_MAX_LENGTH]


def distinct_labels(names: Iterable[str], prefix: str) -> dict[str, str]:
    """A label for each name, distinct even on a disk that ignores case: P01, then P01x2.

    A name that is a label already keeps it. One with the `prefix`, as in `sub-01`, loses that.
    """
    names = list(dict.fromkeys(names))
    labels: dict[str, str] = {}
    taken: set[str] = set()
    for name in sorted(names, key=lambda name: label_of(name) != name):
        wanted = label_of(name.removeprefix(prefix))
        choices = (wanted if n == 1 and wanted else f"{wanted}x{n}" for n in count(1))
        labels[name] = next(label for label in choices if label.lower() not in taken)
        taken.add(labels[name].lower())
    return {name: labels[name] for name in names}
