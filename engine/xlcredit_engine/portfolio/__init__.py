"""Correlated defaults: two names, a book's loss, capital, baskets and tranches."""
