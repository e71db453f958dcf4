"""Plain text and JSON for the terminal. Nothing here is read as markup."""

import io
import json
import os
import re
import sys
import traceback
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

# A file name or a participant's ID must not be able to move the cursor or recolour the terminal.
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def printable(text: str) -> str:
    """Replace the characters that a terminal would obey instead of showing."""
    return _CONTROL.sub("\N{REPLACEMENT CHARACTER}", text)


def show(text: str) -> None:
    """Print a command's answer on standard output."""
    print(printable(text))


def say(text: str) -> None:
    """Print progress on standard error. A closed terminal is no reason to stop work."""
    with suppress(OSError):
        print(printable(text), file=sys.stderr, flush=True)


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        say(f"Warning: {warning}")


def show_json(fields: Mapping[str, Any]) -> None:
    """Print one JSON object. A missing number must already be None."""
    print(json.dumps(fields, indent=2, allow_nan=False))


def complain(error: Exception) -> int:
    """Say what went wrong, and return the exit status that it calls for."""
    from ..sessions.errors import InputError
    from .phrases import explain

    if os.environ.get("STRESSLAB_TRACEBACK"):
        traceback.print_exception(error)
    if isinstance(error, InputError | OSError):
        say(f"Error: {explain(error)}")
    elif isinstance(error, MemoryError):
        say("Error: out of memory. Close other programs, or split the recording.")
    else:
        say(
            f"Error: {explain(error)}\n"
            "This is a fault in stresslab. Set STRESSLAB_TRACEBACK=1 to see where, and report it."
        )
    return 2 if isinstance(error, InputError) else 1


def use_lenient_streams() -> None:
    """Keep "Δt" from ending a command where the output's encoding lacks it, as on Windows."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
