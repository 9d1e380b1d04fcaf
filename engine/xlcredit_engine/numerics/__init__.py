"""Special functions and solvers that know nothing of credit."""
