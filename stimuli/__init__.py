"""What the participant sees: picture sets, tasks and the PsychoPy window."""

from .errors import WindowError

__all__ = ["WindowError"]
