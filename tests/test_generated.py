"""What derives from the declarations is current."""

from tools.regenerate import ROOT, generated


def test_the_generated_files_are_current():
    files = dict(generated())
    stale = [path for path, text in files.items() if (ROOT / path).read_text("utf-8") != text]
    pages = (path.relative_to(ROOT).as_posix() for path in ROOT.glob("docs/functions/*"))
    assert not stale + [page for page in pages if page not in files], "python tools/regenerate.py"
