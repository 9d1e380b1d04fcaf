"""One zip for Windows that holds Python, xlcredit and an installer, and needs nothing else."""
