"""Build xlcredit.oxt."""

import json
import re
import sys
from pathlib import Path

from xlcredit.addin.interpreter import python_command
from xlcredit.addin.libreoffice import IDENTIFIER, SERVICE, configuration
from xlcredit.xlsx.package import Package
from xlcredit_engine import __version__
from xlcredit_udfs.registry import all_functions

# What the Extension Manager shows, and all that can be asked of an installed extension.
ABOUT = re.compile(r"xlcredit (?P<version>\S+): (?P<functions>\d+) functions, on (?P<python>.*)")
_SETTINGS_PART = "pythonpath/xlcredit_calc/settings.json"
_MEDIA_TYPES = {
    ".idl": "uno-typelibrary;type=RDB",
    ".components": "uno-components",
    ".xcu": "configuration-data",
}
_DESCRIPTION = f"""<?xml version="1.0" encoding="UTF-8"?>
<description xmlns="http://openoffice.org/extensions/description/2006">
<identifier value="{IDENTIFIER}"/><version value="{__version__}"/>
<display-name><name lang="en">xlcredit</name></display-name>
<extension-description><src xmlns:xlink="http://www.w3.org/1999/xlink" xlink:href="about.txt"
 lang="en"/></extension-description>
</description>
"""
_COMPONENTS = f"""<?xml version="1.0" encoding="UTF-8"?>
<components xmlns="http://openoffice.org/2010/uno-components">
<component loader="com.sun.star.loader.Python" uri="./component.py">
<implementation name="{SERVICE}">
<service name="{SERVICE}"/>
</implementation>
<implementation name="{configuration.COMMANDS}">
<service name="{configuration.COMMANDS}"/>
</implementation>
</component></components>
"""


def build_extension() -> bytes:
    """The extension for this interpreter."""
    functions = all_functions().values()
    texts = {
        "description.xml": _DESCRIPTION,
        "about.txt": f"xlcredit {__version__}: {len(functions)} functions, on {sys.executable}",
        "xlcredit.idl": configuration.interface_idl(functions),
        "xlcredit.components": _COMPONENTS,
        "CalcAddIns.xcu": configuration.function_help_xcu(functions),
        "Addons.xcu": configuration.menu_xcu(),
        "Jobs.xcu": configuration.events_xcu(),
        _SETTINGS_PART: json.dumps(_settings(), indent=1),
    }
    entries = "".join(
        f'<manifest:file-entry manifest:full-path="{name}" '
        f'manifest:media-type="application/vnd.sun.star.{kind}"/>\n'
        for name in texts
        if (kind := _MEDIA_TYPES.get(Path(name).suffix))
    )
    texts["META-INF/manifest.xml"] = (
        '<?xml version="1.0" encoding="UTF-8"?>\n<manifest:manifest '
        f'xmlns:manifest="http://openoffice.org/2001/manifest">\n{entries}</manifest:manifest>\n'
    )
    source = Path(__file__).with_name("extension")
    for file in sorted(source.rglob("*.py")):
        texts[file.relative_to(source).as_posix()] = file.read_text("utf-8")
    return Package({name: text.encode() for name, text in texts.items()}).to_bytes()


def _settings() -> dict[str, object]:
    functions = all_functions()
    return {
        "command": [*python_command(), "-m", "xlcredit.addin.libreoffice.worker"],
        "service": SERVICE,
        "commands": configuration.COMMANDS,
        "functions": list(functions),
        "with_document": [n for n, f in functions.items() if configuration.needs_document(f)],
        "explaining": [n for n, f in functions.items() if f.explains],
    }
