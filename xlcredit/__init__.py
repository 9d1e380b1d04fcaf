"""Credit-risk models for spreadsheets and batch runs."""
