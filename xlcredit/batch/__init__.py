"""Long runs: in chunks, on all cores or a cluster, and able to resume."""
