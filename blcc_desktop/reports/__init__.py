"""Results -> one document tree -> PDF, HTML and Excel."""
