"""The one table reader: a grid from a range or a file becomes a typed table."""
