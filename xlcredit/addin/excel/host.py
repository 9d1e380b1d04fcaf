"""Excel as a host."""

from xlcredit.addin import Host
from xlcredit.addin.excel.doctor import examine
from xlcredit.addin.excel.installation import install, platform, uninstall, write_addin

_ON_WINDOWS = "Start Excel and enter =CREDIT_VERSION(). If it fails, run xlcredit doctor."
_ON_A_MAC = (
    "Excel for Mac gets the Credit tab's macros, but cannot run the formulas. "
    "For live formulas, use xlcredit install --libreoffice."
)

HOST = Host(
    write_addin, install, uninstall, examine, _ON_A_MAC if platform() == "darwin" else _ON_WINDOWS
)
