"""Writers that turn a document into a file. Most import a heavy library, so load them on first use."""
