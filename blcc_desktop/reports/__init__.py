"""Results -> one document tree -> PDF, Word, HTML and Excel."""
