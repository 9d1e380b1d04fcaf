"""These install and remove things as a user would, so they run only where `.ci/windows` asks."""

import os

collect_ignore_glob = [] if os.environ.get("XLCREDIT_DISPOSABLE_WINDOWS") else ["*.py"]
