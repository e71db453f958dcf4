"""The protocols that come with stresslab."""

from pathlib import Path

_FOLDER = Path(__file__).parent / "builtin"
_NAMES = ("stroop", "arithmetic", "published")

PROTOCOL_FILE = "protocol.toml"


def builtin_names() -> tuple[str, ...]:
    """`published` shows the lab's own pictures; the others need nothing."""
    return _NAMES


def builtin_path(name: str) -> Path:
    return _FOLDER / f"{name}.toml"
