"""The declarations, one module per family. Each lists its own in `FUNCTIONS`."""
