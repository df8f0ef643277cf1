"""The product's name and version."""

__version__ = "0.3.0"

PRODUCT = "BLCC Desktop"
PRODUCT_VERSION = f"{PRODUCT} {__version__}"
INDEPENDENCE = f"{PRODUCT} is independent of NIST and DOE, and neither has reviewed or endorsed it."
