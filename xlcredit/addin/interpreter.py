"""How every host starts Python: this interpreter, deaf to the folder it is started in."""

import sys

# -P keeps the working folder, which may be a workbook's, off sys.path, and -E ignores PYTHONPATH
# and PYTHONHOME. -I would do both, but would also hide packages installed with pip --user.
FLAGS = ("-E", "-P")


def python_command() -> list[str]:
    return [sys.executable, *FLAGS]
