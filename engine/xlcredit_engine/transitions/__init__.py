"""Rating transitions: matrices, their generators, and estimates from rating histories."""
