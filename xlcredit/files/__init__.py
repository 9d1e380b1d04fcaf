"""People's files: read as grids for the table reader, and written so that nothing is lost."""
