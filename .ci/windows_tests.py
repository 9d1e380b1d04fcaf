"""pytest under Wine, as the user whose folder is PROFILE: windows_tests.py PROFILE ARGUMENT...

The packages under test are the installed ones. Only the tests and their tools are beside this file.
"""

import os
import sys
from pathlib import Path

HERE = Path(__file__).absolute().parent
FLAGS = ["-q", "--tb=short", "--durations=5", "-p", "no:cacheprovider", "-p", "no:faulthandler"]


def become_the_user_of(profile):
    for name, folder in {"APPDATA": "Roaming", "LOCALAPPDATA": "Local", "TEMP": "Temp"}.items():
        (profile / folder).mkdir()
        os.environ[name] = str(profile / folder)
    os.environ.pop("TMPDIR", None)
    os.environ.update(
        XLCREDIT_DISPOSABLE_WINDOWS="1", PIP_NO_INDEX="1", PIP_FIND_LINKS=r"C:\wheels"
    )


if __name__ == "__main__":
    become_the_user_of(Path(sys.argv[1]))
    sys.path += [str(HERE), str(HERE / "test-tools")]
    import pytest

    print(sys.version, flush=True)
    sys.exit(pytest.main([*FLAGS, "--ignore-glob=*libreoffice*", *sys.argv[2:]]))
