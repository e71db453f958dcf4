"""The console's colours. A role has the same hue here as in the reports."""

from textual.theme import Theme

THEME = Theme(
    name="stresslab",
    primary="#5cb8e6",
    accent="#5cb8e6",
    success="#5fc795",
    warning="#e8c15a",
    error="#ef6b73",
    foreground="#dde3ea",
    background="#12171e",
    surface="#1b232d",
    panel="#252f3c",
    variables={
        "role-baseline": "#6aa5e8",
        "role-load": "#f09a52",
        "role-recovery": "#5fc795",
        "role-other": "#97a3b3",
        "rule": "#3a4757",
        "text-muted": "#97a3b3",
    },
)
