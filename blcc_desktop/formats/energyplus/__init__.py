"""EnergyPlus models and result tables: reading them, and making a study of them."""
