"""The one error that means "fix the input"."""


class InputError(ValueError):
    """Bad input or usage. The message names the cause, the place and the remedy."""
