"""The benchmark: python3 benchmarks/run.py [WORD ...]

It installs the project and its peers in an environment of its own, `.venv-benchmark`.
"""

import argparse
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
ENVIRONMENT = ROOT / ".venv-benchmark"


def install(python: Path, *requirements: str) -> None:
    subprocess.run([python, "-m", "pip", "install", "-q", *requirements], check=True)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*", metavar="WORD", help="run only cases that mention one")
    parser.add_argument("--quick", action="store_true", help="skip the runs at ten times the size")
    parser.add_argument(
        "--here", action="store_true", help="use this interpreter and install nothing"
    )
    arguments = parser.parse_args()

    python = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin") / "python"
    is_inside = Path(sys.prefix).resolve() == ENVIRONMENT
    if not (is_inside or arguments.here):
        if not ENVIRONMENT.exists():
            venv.create(ENVIRONMENT, with_pip=True)
        install(python, "-e", str(ROOT))
        return subprocess.run([python, __file__, *sys.argv[1:]], check=False).returncode

    sys.path[0] = str(ROOT)
    from benchmarks.measure import cases, report

    chosen = cases(arguments.words)
    if not chosen:
        parser.error("no case mentions that word")
    if is_inside and (peers := {need for case in chosen for need in case.needs}):
        install(python, *sorted(peers))
    return 0 if report(chosen, growth=not arguments.quick) else 1


if __name__ == "__main__":
    sys.exit(main())
