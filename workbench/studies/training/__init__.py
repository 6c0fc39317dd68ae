"""Teaching: the methods compared and stepped through, and exercises with hints and a score."""

from workbench.studies.training.exercises import exercise_paths

__all__ = ["exercise_paths"]
