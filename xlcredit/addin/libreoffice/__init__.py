"""The LibreOffice Calc extension.

`extension/` runs in LibreOffice's own Python, which may be as old as 3.8 and has no NumPy. It reads
and writes cells, and hands everything else to `worker`, a process of our interpreter.
"""

# Calc knows a function as SERVICE.NAME, and `with_bare_names` knows it by the word "xlcredit".
SERVICE = "xlcredit.Calc"
IDENTIFIER = "xlcredit.calc"
