"""HTTP requests for tests, both well-formed and by hand."""
import contextlib
import http.client
import json
import socket

from harness import PATIENCE, Client, Daemon, RpcError

BEARER = {"Authorization": f"Bearer {Daemon.token}"}


def envelope(method, /, **params):
    return json.dumps({"jsonrpc": "2.0", "id": 1, "method": method, "params": params})


def whole(response):
    response.body = response.read()
    return response


def fetch(address, path="/rpc", body=None, headers=BEARER, verb=None):
    """The response, with its bytes in `body`."""
    with contextlib.closing(http.client.HTTPConnection(*address, timeout=PATIENCE)) as link:
        link.request(verb or ("GET" if body is None else "POST"), path, body, headers)
        return whole(link.getresponse())


def call(address, path, method, /, **params):
    reply = json.loads(fetch(address, path, envelope(method, **params)).body)
    if Client.schemas:
        Client.schemas.check(reply, {1: method})
    if "error" in reply:
        raise RpcError(reply["error"])
    return reply["result"]


def refusal(response):
    """The status, the error's kind and its message."""
    error = RpcError(json.loads(response.body)["error"])
    return response.status, error.kind, error.message


def begin_post(address, length, start=b"", path="/rpc"):
    """A socket that has sent the headers for a body of `length` bytes, and its `start`."""
    link = socket.create_connection(address, PATIENCE)
    link.sendall(f"POST {path} HTTP/1.1\r\nHost: localhost\r\nContent-Length: {length}\r\n"
                 f"Authorization: Bearer {Daemon.token}\r\n\r\n".encode() + start)
    return link


def response_on(link):
    with link:
        response = http.client.HTTPResponse(link)
        response.begin()
        return whole(response)


def add_endless_base(client):
    """Fourteen pigeons in thirteen holes, which no query finishes with."""
    pigeons, holes = range(14), range(13)
    statements = [{"clause": [f"p{p}_{h}" for h in holes]} for p in pigeons]
    statements += [{"clause": [f"-p{p}_{h}", f"-p{q}_{h}"]}
                   for h in holes for p in pigeons for q in range(p)]
    client.call("kb.create", kb="endless", durable=False)
    client.call("add", kb="endless", statements=statements)


def start_endless_query(client, address):
    """The socket of a call that goes on computing."""
    add_endless_base(client)
    body = envelope("consistent", timeout_ms=600_000).encode()
    return begin_post(address, len(body), body, "/rpc/endless")
