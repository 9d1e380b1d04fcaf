"""A module per source. Each has `comparisons()`, its figures beside ours, and `MISPRINTS`."""
