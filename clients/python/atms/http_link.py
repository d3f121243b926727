"""Calls over HTTP. Each is posted to /rpc/BASE, by which a proxy can pick the base's shard."""

from __future__ import annotations

import http.client
import json
import selectors
import threading
import urllib.parse
from typing import Any, NoReturn

from .errors import ConnectionLost, Unreachable, Unsupported, result_of
from .socket_link import CONNECT_SECONDS
from .wire import Json, encode_request


class HttpLink:
    """Keeps one connection alive, and opens another between calls when the server has closed it."""

    def __init__(self, address: str, token: str | None) -> None:
        self.address = address
        self._turn = threading.Lock()
        self._closed = False
        self._headers = {"Content-Type": "application/json"}
        if token is not None:
            self._headers["Authorization"] = f"Bearer {token}"
        try:
            url = urllib.parse.urlsplit(address)
            kind = (http.client.HTTPSConnection if url.scheme == "https"
                    else http.client.HTTPConnection)
            self._connection: http.client.HTTPConnection = kind(url.netloc, timeout=CONNECT_SECONDS)
        except (ValueError, http.client.InvalidURL) as error:
            raise Unreachable(f"{address} is not an address: {error}") from None
        self._prefix = url.path.rstrip("/").removesuffix("/rpc") + "/rpc/"
        self._ensure_connected()

    def open_another(self) -> NoReturn:
        raise Unsupported("streams and watches need a Unix socket or TCP, and HTTP has none")

    def close(self) -> None:
        self._closed = True
        self._connection.close()

    def call(self, method: str, params: Json) -> Any:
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
        except OSError as error:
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
