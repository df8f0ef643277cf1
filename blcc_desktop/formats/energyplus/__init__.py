"""EnergyPlus models and result tables: reading them, and making a study of them."""

from blcc_desktop.formats.energyplus.runs import is_energyplus_file

__all__ = ["is_energyplus_file"]
