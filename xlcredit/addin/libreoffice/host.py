"""LibreOffice Calc as a host."""

from xlcredit.addin import Host
from xlcredit.addin.libreoffice.doctor import examine
from xlcredit.addin.libreoffice.installation import install, uninstall, write_addin

HOST = Host(
    write_addin,
    install,
    uninstall,
    examine,
    "Start LibreOffice Calc and enter =CREDIT_VERSION(). If it fails, run xlcredit doctor "
    "--libreoffice.",
)
