"""The box in which a demand ratchet is typed."""

from PySide6.QtWidgets import QLineEdit, QWidget

from blcc_desktop.model.findings import InputError
from blcc_desktop.text.parsing import parse_share
from blcc_desktop.text.wording import percent
from blcc_desktop.ui.widgets.basics import Label, row


class RatchetBox(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.box = QLineEdit(placeholderText="None")
        self.box.setAccessibleName("Ratchet")
        self.box.setToolTip("The least demand that is billed in any month, as a share of the year's highest peak")
        self.box.setFixedWidth(64)
        self.setLayout(row(Label("Ratchet", wrap=False), self.box, Label("of the highest peak", "muted", wrap=False)))

    def show_share(self, share: float) -> None:
        self.box.setText(percent(share) if share else "")

    @property
    def share(self) -> float:
        """The ratchet as a fraction. No tariff has a ratchet of 1% or less, so a typed 0.8 means 80%."""
        try:
            share = parse_share(self.box.text())
        except InputError:
            share = -1
        if not 0 <= share <= 1:
            raise InputError("The ratchet must be a share from 0% to 100%, such as 80%.")
        return round(share * 100, 12) if share <= 0.01 and "%" not in self.box.text() else share
