"""However a part of a load is refused, the parts after it are not loaded without it."""
import json

import pytest

LONG = "a -> b;" * 3000


def line(text="a -> b;", more="true", name="more", method="load", before='"jsonrpc":"2.0",'):
    params = f'{{"text":"{text}","{name}" :\t{more}}}'
    return f'{{{before}"id":"x","method":"{method}","params":{params}}}\n'.encode("latin-1")


@pytest.fixture
def client(start_daemon):
    connected = start_daemon(settings={"max_line": "8K"}).connect()
    connected.call("load", format="base", text="Old -> precious;\n" * 5)
    return connected


@pytest.mark.parametrize("part", [
    line(LONG), line(LONG * 20), line(LONG, name="m\\u006Fre"), line("half a character \xc3"),
    line('an "unescaped quote'), line(method="laod"), line(before=""), line(more='"yes"'),
    json.dumps({"jsonrpc": "2.0", "id": 1, "method": "load",
                "params": {"more": True, "text": LONG}}).encode() + b"\n"], ids=range(9))
def test_a_refused_first_part_spoils_the_load(client, part):
    assert "error" in client.raw(part)
    assert "earlier part" in client.error("load", text="c -> d;", more=True).message
    assert "earlier part" in client.error("load", format="base", text="e;", replace=True).message
    assert client.call("kb.info")["statements"] == 5
    assert client.call("load", format="base", text="e -> f;")["statements"] == 1


@pytest.mark.parametrize("whole", [
    line(LONG, more="false"), line(LONG + '\\"more\\":true', more="false"), b"{oops\n"],
    ids=range(3))
def test_a_refused_line_that_is_no_part_spoils_nothing(client, whole):
    assert "error" in client.raw(whole)
    assert client.call("load", format="base", text="e -> f;")["statements"] == 1
