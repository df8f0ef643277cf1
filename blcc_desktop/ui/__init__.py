"""The desktop app. Qt is used only here."""
