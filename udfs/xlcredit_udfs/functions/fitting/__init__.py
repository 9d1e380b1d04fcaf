"""Fitting: from a table of curves and a user's options to the engine, and back to a grid."""
