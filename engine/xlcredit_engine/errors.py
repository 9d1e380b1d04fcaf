"""Errors that an analyst can act on. Each message names the cause and the remedy."""


class CreditError(ValueError):
    """Base of every error that bad input causes. `code` is what a cell shows."""

    code = "#VALUE!"


class InputError(CreditError):
    """Input of the wrong kind or shape: text for a number, an empty cell, an unknown option."""


class DomainError(CreditError):
    """Numbers for which the model has no answer."""

    code = "#NUM!"
