"""Formulas evaluated with no spreadsheet. Only this folder knows the formula engine."""
