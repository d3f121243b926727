"""Calls over HTTP. Each is posted to /rpc/BASE, by which a proxy can pick the base's shard."""

from __future__ import annotations

import http.client
import json
import selectors
import ssl
import threading
import urllib.parse
from typing import Any

from .errors import ConnectionLost, Unreachable, Untrusted, result_of
from .socket_link import CONNECT_SECONDS
from .wire import Json, Listener, encode_request


def _make_connection(url: urllib.parse.SplitResult,
                     ca_file: str | None) -> http.client.HTTPConnection:
    if url.scheme != "https":
        return http.client.HTTPConnection(url.netloc, timeout=CONNECT_SECONDS)
    try:
        # A context of its own, since a program can switch off the checks of the default one.
        context = ssl.create_default_context(cafile=ca_file)
    except OSError as error:
        raise Untrusted(f"cannot read the authorities in {ca_file}: {error.strerror}") from None
    return http.client.HTTPSConnection(url.netloc, timeout=CONNECT_SECONDS, context=context)


class HttpLink:
    """Keeps one connection alive, and opens another between calls when the server has closed it."""

    def __init__(self, address: str, token: str | None, ca_file: str | None) -> None:
        self.address = address
        self._turn = threading.Lock()
        self._closed = False
        self._headers = {"Content-Type": "application/json"}
        if token is not None:
            self._headers["Authorization"] = f"Bearer {token}"
        try:
            url = urllib.parse.urlsplit(address)
            self._connection = _make_connection(url, ca_file)
        except (ValueError, http.client.InvalidURL) as error:
            raise Unreachable(f"{address} is not an address: {error}") from None
        self._prefix = url.path.rstrip("/").removesuffix("/rpc") + "/rpc/"
        self._ensure_connected()

    @property
    def closed(self) -> bool:
        return self._closed

    def close(self) -> None:
        self._closed = True
        self._connection.close()

    def call(self, method: str, params: Json, on_progress: Listener | None = None) -> Any:
        path = self._prefix + urllib.parse.quote(str(params.get("kb", "default")), safe="")
        request = encode_request(method, params, 1)
        with self._turn:
            self._ensure_connected()
            try:
                response = self._post(path, request)
                body = response.read()
            except (OSError, http.client.HTTPException) as error:
                self._connection.close()
                raise ConnectionLost(f"lost the connection to {self.address}: {error}") from None
            except BaseException:
                self._connection.close()  # This is what cancels the query.
                raise
        return self._result(response, body)

    def _ensure_connected(self) -> None:
        if self._closed:
            raise Unreachable(f"the connection to {self.address} is closed")
        if self._connection.sock is not None:
            with selectors.DefaultSelector() as selector:
                selector.register(self._connection.sock, selectors.EVENT_READ)
                if not selector.select(0):
                    return
        self._connection.close()
        try:
            self._connection.connect()
        except ssl.SSLCertVerificationError as error:
            self._connection.close()
            raise Untrusted(f"cannot trust {self.address}: {error.verify_message}; ca_file= or "
                            "$ATMS_CA_FILE names a private authority's file") from None
        except OSError as error:
            self._connection.close()
            why = error.strerror or error
            raise Unreachable(f"cannot reach atmsd at {self.address}: {why}") from None
        assert self._connection.sock is not None
        self._connection.sock.settimeout(None)

    def _post(self, path: str, request: bytes) -> http.client.HTTPResponse:
        try:
            self._connection.request("POST", path, request, self._headers)
        except (BrokenPipeError, ConnectionResetError):
            pass  # A server that refuses the body may have said why before it hung up.
        return self._connection.getresponse()

    def _result(self, response: http.client.HTTPResponse, body: bytes) -> Any:
        try:
            reply = json.loads(body)
        except ValueError:
            reply = None
        what = f"{self.address} answered {response.status} {response.reason}"
        if not isinstance(reply, dict) or "jsonrpc" not in reply:
            raise ConnectionLost(f"{what}, and not in JSON-RPC")
        if response.status in (502, 504):
            # A proxy lost the daemon in mid-request, so a write's fate is unknown.
            raise ConnectionLost(what)
        return result_of(reply)
