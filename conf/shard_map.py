#!/usr/bin/python3
"""Prints the shards.map of haproxy-shards.cfg, from what each shard holds. It changes nothing.

The token comes from ATMS_TOKEN. The base named default is placed on the first shard.
"""
import argparse
import contextlib
import http.client
import json
import os
import re
import sys
from typing import Any


def call(address: str, method: str) -> Any:
    body = json.dumps({"jsonrpc": "2.0", "id": 1, "method": method})
    headers = {"Authorization": "Bearer " + os.environ.get("ATMS_TOKEN", "")}
    try:
        with contextlib.closing(http.client.HTTPConnection(address, timeout=60)) as link:
            link.request("POST", "/rpc", body, headers)
            reply = json.load(link.getresponse())
    except (OSError, ValueError, http.client.HTTPException) as error:
        sys.exit(f"cannot ask the shard at {address}: {error}")
    if "error" in reply:
        sys.exit(f"the shard at {address} says: {reply['error']['message']}")
    return reply["result"]


def bases_at(address: str) -> list[str]:
    if "requests" not in call(address, "server.info")["counters"]:
        sys.exit(f"the token reaches only some bases of the shard at {address}")
    return [name for name in call(address, "kb.list")["kbs"] if name != "default"]


def key_of(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9._-]+", name) else "%" + name.encode().hex().upper()


def shard(text: str) -> tuple[str, str]:
    if not (match := re.fullmatch(r"([\w.-]+)=([^/]+:\d+)", text)):
        raise argparse.ArgumentTypeError(f"{text} is not BACKEND=HOST:PORT")
    return match[1], match[2]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shards", nargs="+", type=shard, metavar="BACKEND=HOST:PORT")
    parser.add_argument("--others", metavar="BACKEND", help="the shard for names with no line")
    arguments = parser.parse_args()
    if arguments.others and arguments.others not in dict(arguments.shards):
        parser.error(f"--others names {arguments.others}, which is not among the shards")
    homes = {"default": [arguments.shards[0][0]]}
    for backend, address in arguments.shards:
        for name in bases_at(address):
            homes.setdefault(name, []).append(backend)
    twins = [f"{json.dumps(name)} is on {' and '.join(backends)}"
             for name, backends in homes.items() if len(backends) > 1]
    if twins:
        sys.exit("\n".join([*twins, "Compare them at the shards' own addresses, and keep one."]))
    for name, backends in sorted(homes.items()):
        print(key_of(name), backends[0])
    if arguments.others:
        print("*", arguments.others)


if __name__ == "__main__":
    main()
