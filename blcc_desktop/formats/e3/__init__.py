"""NIST's Economic Evaluation Engine (E3), version 2: its requests and responses."""
