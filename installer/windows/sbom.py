"""The software bill of materials, in CycloneDX 1.5."""

import json
import uuid
from collections.abc import Iterable
from datetime import UTC, datetime
from typing import Any

from windows import product
from windows.inputs import Pin

FILE_NAME = "sbom.cdx.json"
EMBEDDABLE_PYTHON = "cpython"
# Vulnerability scanners know these by vendor and product, not by package.
_CPE_NAMES = {EMBEDDABLE_PYTHON: "python:python", "python": "python:python", "openssl": "openssl:openssl"}


def _package_url(pin: Pin) -> str:
    if pin.build:
        return f"pkg:conda/{pin.name}@{pin.version}?build={pin.build}&channel=conda-forge&subdir=win-64&type=conda"
    return f"pkg:{'generic' if pin.name == EMBEDDABLE_PYTHON else 'pypi'}/{pin.name}@{pin.version}"


def _component(pin: Pin) -> dict[str, Any]:
    cpe_name = _CPE_NAMES.get(pin.name)
    return {
        "type": "platform" if cpe_name == "python:python" else "library",
        "bom-ref": _package_url(pin),
        "name": pin.name,
        "version": pin.version,
        "purl": _package_url(pin),
        **({"cpe": f"cpe:2.3:a:{cpe_name}:{pin.version}:*:*:*:*:*:*:*"} if cpe_name else {}),
        "licenses": [{"expression": pin.license}],
        "hashes": [{"alg": "SHA-256", "content": pin.sha256}],
    }


def compose(pins: Iterable[Pin]) -> str:
    """Each hash is that of the archive that the component came from."""
    components = [_component(pin) for pin in pins]
    app = {"type": "application", "bom-ref": "blcc-desktop", "name": product.NAME, "version": product.VERSION}
    document = {
        "bomFormat": "CycloneDX",
        "specVersion": "1.5",
        "serialNumber": uuid.uuid4().urn,
        "version": 1,
        "metadata": {
            "timestamp": datetime.now(UTC).isoformat(timespec="seconds"),
            "supplier": {"name": product.PUBLISHER},
            "component": app,
        },
        "components": components,
        "dependencies": [{"ref": app["bom-ref"], "dependsOn": [each["bom-ref"] for each in components]}],
    }
    return json.dumps(document, indent=2) + "\n"
