"""Empatica E4: the start time in UTC, the rate, then the samples, in one column."""

from dataclasses import replace
from pathlib import Path

from ..limits import MAX_RATE_HZ
from . import delimited
from .cells import parse_number
from .clock_text import clock_seconds, known_moment
from .contents import Contents
from .text import first_text

_OPENING_BYTES = 4096


def recognise(path: Path, opening: str) -> bool:
    header = _header(opening)
    if len(header) < 3:
        return False
    (_, start), (_, rate), (_, sample) = header
    is_start = known_moment(start.replace(",", ".")) or clock_seconds(start) is not None
    rate_hz = parse_number(rate)
    is_rate = rate_hz is not None and 1 <= rate_hz <= MAX_RATE_HZ
    return bool(is_start and is_rate) and clock_seconds(sample) is None


def read(path: Path) -> Contents:
    (_, start), (rate_line, rate), _ = _header(first_text(path, _OPENING_BYTES))
    name = path.name.split(".")[0]
    contents = delimited.read(path, names=[name], skip_lines=rate_line)
    started_at = known_moment(start.replace(",", "."), assume_utc=True)
    return replace(contents, rate_hz=parse_number(rate), started_at=started_at)


def _header(opening: str) -> list[tuple[int, str]]:
    """The first three lines that begin with a number, each with its line's number."""
    lines = enumerate((line.strip('" ,;\t') for line in opening.split("\n")[:12]), start=1)
    return [(n, line) for n, line in lines if line.lstrip("-\u2212")[:1].isdigit()][:3]
