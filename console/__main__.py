"""`python -m stresslab.console`, the same as the `stresslab` command."""

from .cli import main

if __name__ == "__main__":
    raise SystemExit(main())
