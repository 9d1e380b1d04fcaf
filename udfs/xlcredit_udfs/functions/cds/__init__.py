"""CDS quotes, contracts and results as cells."""
