"""Mixed-model lines: models and their merging, shift figures, and launch orders."""
