"""The Excel add-in: VBA that reads and writes cells, and Python that does everything else."""
