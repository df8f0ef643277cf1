"""The editors that the wizard and the workspace share."""
