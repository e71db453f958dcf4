"""From a pulse wave to a recovery time."""
