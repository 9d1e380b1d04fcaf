"""What derives from the declarations is current."""

import pytest

from tools.regenerate import GENERATED, ROOT


@pytest.mark.parametrize("path", GENERATED)
def test_a_generated_file_is_current(path):
    assert (ROOT / path).read_text("utf-8") == GENERATED[path](), "run: python tools/regenerate.py"
