"""Design studies built on the solvers: what-ifs, mixed models and flexible systems."""
