"""The workbook file: its package, its sheets, and the patcher that changes cells in place."""
