"""Workbooks without a spreadsheet program: reading, evaluating, patching and building them."""
