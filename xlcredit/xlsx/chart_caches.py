"""Store each chart's numbers in the chart, which is what a preview draws."""

import re
from html import unescape

from xlcredit.xlsx.contents import Contents
from xlcredit.xlsx.package import Package
from xlcredit.xlsx.patching import xml_text

_SOURCE = re.compile(r"<(num|str)Ref><f>([^<]*)</f></\1Ref>")


def fill_chart_caches(package: Package, contents: Contents) -> None:
    """For the charts that openpyxl has just written. A user's charts are never touched."""

    def with_cache(source: re.Match[str]) -> str:
        kind, reference = source.groups()
        if (area := contents.area_of(unescape(reference))) is None:
            return source[0]
        points = "".join(
            f'<pt idx="{index}"><v>{xml_text(_text(value))}</v></pt>'
            for index, value in enumerate(map(contents.values.get, area.cells()))
            if isinstance(value, float) or (kind == "str" and value is not None)
        )
        cache = f'<{kind}Cache><ptCount val="{area.size}"/>{points}</{kind}Cache>'
        return f"<{kind}Ref><f>{reference}</f>{cache}</{kind}Ref>"

    for part, xml in package.parts.items():
        if part.startswith("xl/charts/chart"):
            package.parts[part] = _SOURCE.sub(with_cache, xml.decode()).encode()


def _text(value: object) -> str:
    return f"{value:.12g}" if isinstance(value, float) else str(value)
