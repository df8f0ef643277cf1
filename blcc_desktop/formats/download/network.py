"""The one module that touches the network. It uses the system's proxy and certificates, and follows no redirect."""

import http.client
import queue
import re
import socket
import ssl
import threading
import time
import urllib.error
import urllib.parse
import urllib.request
from collections.abc import Callable, Sequence
from typing import NamedTuple

import truststore

from blcc_desktop.model.findings import InputError
from blcc_desktop.model.limits import MAX_DOWNLOAD_BYTES, MAX_DOWNLOAD_SECONDS, MAX_SILENT_SECONDS
from blcc_desktop.text.wording import quoted
from blcc_desktop.version import PRODUCT, __version__

_AT_ONCE = 4
_PROXY_REFUSAL = re.compile(r"Tunnel connection failed: (\d{3})")
"""Over HTTPS, http.client gives a proxy's status only in these words."""
_CUT_SHORT = "The connection closed before the whole reply had come."


class Request(NamedTuple):
    url: str
    json: bytes | None = None
    """The body to send, which makes the request a POST."""


def host_of(url: str) -> str:
    """The host of an http or https address with no user name. Raises InputError for any other address."""
    try:
        parts = urllib.parse.urlsplit(url)
        if parts.scheme in ("http", "https") and parts.hostname and parts.port != 0 and parts.username is None:
            return parts.hostname
    except ValueError:
        pass
    raise InputError(f"{quoted(url)} is not a web address such as https://example.gov/api.")


class Connection:
    """The requests to one source, which share a limit on time and size."""

    def __init__(self) -> None:
        self._deadline = time.monotonic() + MAX_DOWNLOAD_SECONDS
        self._sizes: list[int] = []

    def fetch(self, requests: Sequence[Request], progress: Callable[[float], None]) -> list[bytes]:
        """The replies, in order. `progress` is called ten times a second, and cancels by raising."""
        waiting, stop = list(enumerate(requests))[::-1], threading.Event()
        arrived: queue.SimpleQueue[tuple[int, bytes | Exception]] = queue.SimpleQueue()

        def work() -> None:
            opener = None
            while not stop.is_set():
                try:
                    position, request = waiting.pop()
                except IndexError:
                    return
                try:
                    opener = opener or _opener()
                    arrived.put((position, self._read(opener, request, stop)))
                except Exception as error:
                    arrived.put((position, error))

        replies: dict[int, bytes] = {}
        progress(0)
        try:
            # Daemons, because neither a name look-up nor a silent server may hold up cancelling or leaving.
            for _ in requests[:_AT_ONCE]:
                threading.Thread(target=work, daemon=True).start()
            while len(replies) < len(requests):
                progress(len(replies) / len(requests))
                if time.monotonic() > self._deadline:
                    raise InputError(f"The download took longer than the limit of {MAX_DOWNLOAD_SECONDS} seconds.")
                try:
                    position, reply = arrived.get(timeout=0.1)
                except queue.Empty:
                    continue
                if isinstance(reply, OSError | http.client.HTTPException | ValueError | InputError):
                    raise InputError(_explain(reply))
                if isinstance(reply, Exception):
                    raise reply
                replies[position] = reply
        finally:
            stop.set()
        return [replies[position] for position in range(len(requests))]

    def _read(self, opener: urllib.request.OpenerDirector, request: Request, stop: threading.Event) -> bytes:
        headers = {"User-Agent": f"{PRODUCT.replace(' ', '-')}/{__version__}"}
        if request.json:
            headers["Content-Type"] = "application/json"
        content = bytearray()
        with opener.open(urllib.request.Request(request.url, request.json, headers), None, MAX_SILENT_SECONDS) as reply:
            if reply.status != 200:
                raise InputError(_explain_status(reply.status))
            while not stop.is_set() and (part := reply.read1(2**16)):
                content += part
                self._sizes.append(len(part))
                if sum(self._sizes) > MAX_DOWNLOAD_BYTES:
                    raise InputError(f"It sent more than the limit of {MAX_DOWNLOAD_BYTES // 2**20} MB.")
            if reply.length:
                raise InputError(_CUT_SHORT)
        if content[:200].lstrip().lower().startswith((b"<!doctype html", b"<html")):
            raise InputError("A web page came in place of data. Your network may want you to sign in, or may block it.")
        return bytes(content)


def _opener() -> urllib.request.OpenerDirector:
    """An opener for the web only. Urllib's usual one follows redirects, and opens file: and ftp: addresses."""
    opener = urllib.request.OpenerDirector()
    opener.add_handler(urllib.request.ProxyHandler())
    opener.add_handler(urllib.request.HTTPHandler())
    opener.add_handler(urllib.request.HTTPSHandler(context=truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)))
    opener.add_handler(urllib.request.UnknownHandler())
    return opener


def _explain_status(status: int) -> str:
    if 300 <= status < 400:
        return "It pointed to another address, which was not followed. Your network may want you to sign in."
    causes = {
        401: "It wants a sign-in, which this program can't give",
        403: "It, or your network, refused the request",
        404: "It has nothing at that address",
        407: "Your network's proxy wants a sign-in, which this program can't give",
    }
    return f"{causes.get(status, 'It reported an error')} (HTTP {status})."


def _explain(error: BaseException) -> str:
    match error:
        case InputError():
            return str(error)
        case urllib.error.URLError(reason=BaseException() as cause):
            return _explain(cause)
        case ssl.SSLCertVerificationError():
            return (
                f"This computer does not trust its certificate ({str(error.verify_message).rstrip('.')}). "
                "If your network inspects secure connections, IT must install that network's certificate."
            )
        case socket.gaierror():
            return "Its name was not found. This computer may be offline."
        case TimeoutError():
            return f"It did not answer within {MAX_SILENT_SECONDS} seconds."
        case ConnectionRefusedError():
            return "The connection was refused."
        case http.client.IncompleteRead() | ConnectionError():
            return _CUT_SHORT
        case OSError() if refusal := _PROXY_REFUSAL.match(str(error)):
            if (status := int(refusal[1])) == 407:
                return _explain_status(status)
            return f"Your network's proxy would not connect to it (HTTP {status})."
    return f"The connection failed: {getattr(error, 'strerror', None) or error}."
