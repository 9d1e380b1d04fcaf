"""The mathematics of xlcredit. Internal: programs use `xlcredit` or `xlcredit_udfs`."""

__version__ = "0.1.0"
