"""`python -m workbench`, the same as `takt`."""

from workbench.cli import main

main()
