"""The made-up tables in `tables/`, each under a line that says what must come of it.

    == twin COMMAND [FLAGS]     a clean table, which those below it are compared with
    == ok [FLAGS]               the twin's figures, with no warning
    == warning [FLAGS]          a warning
    == refused [FLAGS]          a refusal, or a row that fails

After `->` come the flags that give the twin's figures with no warning. A line `-- NAME` starts a
second file.
"""

import re
from dataclasses import dataclass
from pathlib import Path

from tests.app.reading.outcomes import outcome_of


@dataclass(frozen=True)
class Listed:
    place: str
    status: str
    command: str
    flags: str
    remedy: str
    text: str
    twin: "Listed | None"

    def outcome(self, more=""):
        """Writes its files in the current folder."""
        table, *others = re.split(r"(?m)^-- (\S+)\n", self.text)
        for name, text in [("table.csv", table), *zip(others[::2], others[1::2], strict=True)]:
            Path(name).write_text(text, encoding="utf-8")
        return outcome_of(f"{self.command} table.csv {self.flags} {more}")


def listed_tables():
    found, twin = [], None
    for path in sorted(Path(__file__).with_name("tables").glob("*.txt")):
        whole = path.read_text("utf-8")
        for match in re.finditer(r"(?ms)^== (\w+) ?([^\n]*)\n(.*?)(?=^== |\Z)", whole):
            place = f"{path.stem}:{whole.count(chr(10), 0, match.start()) + 1}"
            flags, _, remedy = (part.strip() for part in match[2].partition("->"))
            if match[1] == "twin":
                command, _, flags = flags.partition(" ")
                twin = Listed(place, "ok", command, flags, "", match[3], None)
            else:
                found.append(Listed(place, match[1], twin.command, flags, remedy, match[3], twin))
    return found
