"""BLCC Desktop: life-cycle cost analysis for federal buildings. Independent of NIST and DOE."""
