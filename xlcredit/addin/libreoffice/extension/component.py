"""What LibreOffice loads: the worksheet functions, and the menu's commands."""

import unohelper
from xlcredit_calc.bridge import SETTINGS
from xlcredit_calc.commands import Commands
from xlcredit_calc.functions import Functions

g_ImplementationHelper = unohelper.ImplementationHelper()
g_ImplementationHelper.addImplementation(Functions, SETTINGS["service"], (SETTINGS["service"],))
g_ImplementationHelper.addImplementation(Commands, SETTINGS["commands"], (SETTINGS["commands"],))
