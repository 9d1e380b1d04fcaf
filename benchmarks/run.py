"""The benchmark: python3 benchmarks/run.py [WORD ...]

It installs the project and its peers in an environment of its own, `.venv-benchmark`.
"""

import argparse
import os
import platform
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
    parser.add_argument(
        "words",
        nargs="*",
        metavar="WORD",
        help="only cases that mention one, or scale for large files",
    )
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
    from benchmarks import measure, scale

    chosen = measure.cases(arguments.words)
    with_scale = "scale" in arguments.words or not (arguments.words or arguments.quick)
    if not (chosen or with_scale):
        parser.error("no case mentions that word")
    if is_inside:
        install(python, *scale.NEEDS, *sorted({need for case in chosen for need in case.needs}))
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
    cases_met = not chosen or measure.report(chosen, growth=not arguments.quick)
    scale_met = not with_scale or scale.report()
    return 0 if cases_met and scale_met else 1


if __name__ == "__main__":
    sys.exit(main())
