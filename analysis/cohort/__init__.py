"""Comparing the recovery times of a study."""

from .study import SavedCohort, compare_cohort

__all__ = ["SavedCohort", "compare_cohort"]
