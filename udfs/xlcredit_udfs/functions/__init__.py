"""The declarations, a module or a folder per family. A module lists its own in `FUNCTIONS`."""
