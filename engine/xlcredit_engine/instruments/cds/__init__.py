"""Credit default swaps: dates, contracts, legs, the bootstrap, upfronts and risk."""
