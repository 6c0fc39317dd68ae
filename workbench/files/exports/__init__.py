"""Reports and tables for other programs. The PDF and pictures need Qt: see `gui.reports`."""
