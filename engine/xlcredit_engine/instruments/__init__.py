"""Bonds and swaps, priced on any default curve."""
