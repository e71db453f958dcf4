"""Reports as offline HTML pages, and their figures."""

from .page import save_figures, write_report

__all__ = ["save_figures", "write_report"]
