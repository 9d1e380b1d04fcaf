"""The benchmark's cases: each module lists its own in `CASES`."""
