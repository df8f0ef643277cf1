"""The software bill of materials, in CycloneDX 1.5."""

import json
import uuid
from collections.abc import Iterable
from datetime import UTC, datetime
from typing import Any

from windows import product
from windows.inputs import Pin

FILE_NAME = "sbom.cdx.json"


def _component(pin: Pin, purl: str, kind: str) -> dict[str, Any]:
    return {
        "type": kind,
        "bom-ref": purl,
        "name": pin.name,
        "version": pin.version,
        "purl": purl,
        "licenses": [{"expression": pin.license}],
        "hashes": [{"alg": "SHA-256", "content": pin.sha256}],
    }


def compose(python: Pin, python_source: str, wheels: Iterable[Pin]) -> str:
    """Each hash is that of the archive that the component came from."""
    interpreter = _component(python, f"pkg:generic/cpython@{python.version}", "platform") | {
        "cpe": f"cpe:2.3:a:python:python:{python.version}:*:*:*:*:*:*:*",
        "description": f"The embeddable distribution for Windows, from {python_source}",
    }
    components = [interpreter, *(_component(pin, f"pkg:pypi/{pin.name}@{pin.version}", "library") for pin in wheels)]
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
