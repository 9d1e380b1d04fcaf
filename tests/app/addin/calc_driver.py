"""Drives Calc, in a Python that has `uno`: `python calc_driver.py PIPE`.

Standard input brings pickled calls of `Driver`'s methods.
"""

import contextlib
import pickle
import sys
import time
import traceback

import uno
from com.sun.star.beans import NamedValue, PropertyValue
from com.sun.star.connection import NoConnectException

FILTERS = {"xlsx": "Calc MS Excel 2007 XML", "ods": "calc8"}


def properties(**values):
    return tuple(PropertyValue(Name=name, Value=value) for name, value in values.items())


def connect(pipe):
    local = uno.getComponentContext()
    resolver = local.ServiceManager.createInstance("com.sun.star.bridge.UnoUrlResolver")
    for _ in range(1200):
        with contextlib.suppress(NoConnectException):
            return resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")
        time.sleep(0.1)
    raise TimeoutError("LibreOffice did not start")


class Driver:
    def __init__(self, pipe):
        self.services = connect(pipe).ServiceManager
        self.desktop = self.services.createInstance("com.sun.star.frame.Desktop")
        self.document = None

    def open(self, path=None, read_only=False):
        self.close()
        url = uno.systemPathToFileUrl(path) if path else "private:factory/scalc"
        flags = properties(Hidden=True, ReadOnly=read_only)
        self.document = self.desktop.loadComponentFromURL(url, "_blank", 0, flags)

    def close(self):
        if self.document:
            self.document.close(True)
        self.document = None

    def configure(self, path, name, value):
        provider = self.services.createInstance("com.sun.star.configuration.ConfigurationProvider")
        node = provider.createInstanceWithArguments(
            "com.sun.star.configuration.ConfigurationUpdateAccess", properties(nodepath=path)
        )
        node.setPropertyValue(name, value)
        node.commitChanges()

    def take_window(self, path):
        """Wait for the document that Calc was told to open, until it has finished with it."""
        url = uno.systemPathToFileUrl(path)
        while not self.document:
            time.sleep(0.2)
            shown = (each for each in self.desktop.Components if each.CurrentController)
            self.document = next((each for each in shown if url == each.URL), None)
        while not self.document.CurrentController.Frame.ContainerWindow.isVisible():
            time.sleep(0.2)
        self.services.createInstance("com.sun.star.awt.Toolkit").processEventsToIdle()

    def save(self, path=None):
        if path is None:
            return self.document.store()
        flags = properties(FilterName=FILTERS[path.rpartition(".")[2]])
        return self.document.storeAsURL(uno.systemPathToFileUrl(path), flags)

    def _range(self, address):
        if self.document.NamedRanges.hasByName(address):
            return self.document.NamedRanges.getByName(address).ReferredCells
        return self.document.Sheets.getByIndex(0).getCellRangeByName(address)

    def values(self, address):
        """An error is its text, as the cell shows it."""
        cells = self._range(address)
        return [
            [cells.getCellByPosition(j, i).String if v is None else v for j, v in enumerate(row)]
            for i, row in enumerate(cells.getDataArray())
        ]

    def sheet(self, name):
        """Every value on a sheet, from A1."""
        cursor = self.document.Sheets.getByName(name).createCursor()
        cursor.gotoEndOfUsedArea(False)
        end = cursor.RangeAddress
        cells = cursor.Spreadsheet.getCellRangeByPosition(0, 0, end.EndColumn, end.EndRow)
        return cells.getDataArray()

    def everything(self):
        return {name: self.sheet(name) for name in self.document.Sheets.ElementNames}

    def recalculate_hard(self):
        self.document.calculateAll()

    def errors(self):
        return [s.queryFormulaCells(4).RangeAddressesAsString for s in self.document.Sheets]

    def type(self, address, text):
        self._range(address).getCellByPosition(0, 0).FormulaLocal = text

    def type_at(self, sheet, a1, text):
        """Through the view, as the keyboard does."""
        view = self.document.CurrentController
        view.select(self.document.Sheets.getByName(sheet).getCellRangeByName(a1))
        dispatcher = self.services.createInstance("com.sun.star.frame.DispatchHelper")
        dispatcher.executeDispatch(
            view.Frame, ".uno:EnterString", "", 0, properties(StringName=text)
        )

    def put(self, address, rows):
        self._range(address).setDataArray(rows)

    def array(self, address, formula):
        self._range(address).setArrayFormula(formula)

    def protect(self, sheet):
        self.document.Sheets.getByName(sheet).protect("")

    def use_1904(self):
        self.document.NullDate = uno.createUnoStruct("com.sun.star.util.Date", 1, 1, 1904)

    def is_modified(self):
        return self.document.isModified()

    def choose(self, title):
        """Choose an item of the Credit menu, as a click does."""
        url = uno.createUnoStruct("com.sun.star.util.URL")
        url.Complete = self._menu_url(title)
        _, url = self.services.createInstance("com.sun.star.util.URLTransformer").parseStrict(url)
        self.document.CurrentController.Frame.queryDispatch(url, "", 0).dispatch(url, ())

    def press(self, title):
        """Run a menu item's job directly, for its message."""
        event = self._menu_url(title).partition("=")[2]
        environment = (NamedValue("Model", self.document), NamedValue("EventName", event))
        job = self.services.createInstance("xlcredit.Commands")
        return job.execute((NamedValue("Environment", environment),))

    def _menu_url(self, title):
        provider = self.services.createInstance("com.sun.star.configuration.ConfigurationProvider")
        path = "/org.openoffice.Office.Addons/AddonUI/OfficeMenuBar/xlcredit/Submenu"
        menu = provider.createInstanceWithArguments(
            "com.sun.star.configuration.ConfigurationAccess", properties(nodepath=path)
        )
        [url] = [item.URL for item in map(menu.getByName, menu.ElementNames) if item.Title == title]
        return url

    def wizard(self, name):
        for entry in self.services.createInstance("com.sun.star.sheet.FunctionDescriptions"):
            about = {field.Name: field.Value for field in entry}
            if about["Name"] == name:
                return about["Description"], [argument.Name for argument in about["Arguments"]]
        return None

    def quit(self):
        with contextlib.suppress(Exception):
            if self.document:
                self.document.close(True)
            self.desktop.terminate()


def main():
    driver = Driver(sys.argv[1])
    while True:
        try:
            name, arguments = pickle.load(sys.stdin.buffer)
        except EOFError:
            return driver.quit()
        try:
            reply = "", getattr(driver, name)(*arguments)
        except Exception:
            reply = traceback.format_exc(), None
        pickle.dump(reply, sys.stdout.buffer, 4)
        sys.stdout.buffer.flush()


if __name__ == "__main__":
    main()
