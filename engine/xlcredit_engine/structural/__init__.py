"""Models in which a firm defaults because its assets fall too low."""
