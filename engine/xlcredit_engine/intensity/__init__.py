"""Models in which default arrives by surprise, at a hazard rate."""
