"""The compiled part of the search. Kernels allocate nothing, and run without the GIL."""
