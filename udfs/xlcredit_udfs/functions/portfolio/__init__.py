"""Several names at once."""

CATEGORY = "Portfolios"
