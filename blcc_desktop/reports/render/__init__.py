"""A document as a file. Each module imports a heavy library, so load it on first use."""
