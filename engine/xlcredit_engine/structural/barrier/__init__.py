"""Avellaneda and Zhu's default barrier: `calibration` finds it, and `forward` prices from it."""
