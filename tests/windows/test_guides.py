"""Each guide's commands and Python run in the bundle, with no other package."""

import re
import shlex
import sys

import pytest

from tests.windows.shell import ROOT, run, xlcredit

GUIDES = [ROOT / "docs" / "first_steps.md", *sorted((ROOT / "docs" / "guides").glob("*.md"))]


@pytest.mark.parametrize("guide", GUIDES, ids=lambda guide: guide.stem)
def test_its_examples_run(guide, tmp_path):
    text = guide.read_text("utf-8")
    for name, table in re.findall(r"```csv (\S+)\n(.*?)```", text, re.DOTALL):
        (tmp_path / name).write_text(table, "utf-8")
    for session in re.findall(r"```console\n(.*?)```", text, re.DOTALL):
        for command, shown in re.findall(r"^\$ xlcredit (.*)\n((?:(?!\$ ).*\n)*)", session, re.M):
            xlcredit(*shlex.split(command), cwd=tmp_path, status=2 if "xlcredit: " in shown else 0)
    for code in re.findall(r"```python\n(.*?)```", text, re.DOTALL):
        (tmp_path / "example.py").write_text(code, "utf-8")
        run(sys.executable, "example.py", cwd=tmp_path)
