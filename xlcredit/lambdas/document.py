"""A workbook that is worked on in the add-in's form, and saved as a portable copy."""

from collections.abc import Iterable
from dataclasses import replace

from xlcredit.formulas.answers import Answer, recording
from xlcredit.formulas.document import Document
from xlcredit.formulas.evaluation import Evaluation, evaluate_contents
from xlcredit.lambdas.copies import live_names, made_portable, restored
from xlcredit.xlsx.contents import Contents
from xlcredit.xlsx.package import Package


class PortableDocument(Document):
    """`calibrated` names the ranges that a macro writes. `to_package` fills `frozen`."""

    def __init__(
        self, package: Package, contents: Contents, calibrated: Iterable[str] = ()
    ) -> None:
        super().__init__(restored(package, contents))
        self._defined, self._calibrated = live_names(contents), calibrated
        self._answers: list[Answer] = []
        self.frozen: dict[str, str] = {}

    def recalculate(self) -> Evaluation:
        with recording() as self._answers:
            evaluation = super().recalculate()
            self._answer_from_cached_values(evaluation)
        return evaluation

    def to_package(self) -> Package:
        contents = self.contents
        areas = filter(None, map(contents.named, self._calibrated))
        written = [cell for area in areas for cell in area.cells() if cell in contents.values]
        package, frozen = made_portable(
            super().to_package(), contents, self._answers, written, self._defined
        )
        self.frozen = {
            f"{str(area.first).rpartition('!')[0]}!{area.a1}": why for area, why in frozen.items()
        }
        return package

    def _answer_from_cached_values(self, evaluation: Evaluation) -> None:
        """A call whose inputs come from another add-in or workbook must have an answer too."""
        foreign = {cell for cell, why in evaluation.kept.items() if "depends on" not in why}
        if len(foreign) < len(evaluation.kept):
            formulas = {c: f for c, f in self.contents.formulas.items() if c not in foreign}
            evaluate_contents(replace(self.contents, formulas=formulas))
