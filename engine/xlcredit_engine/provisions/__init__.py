"""Expected credit loss and CVA, on any default curve."""
