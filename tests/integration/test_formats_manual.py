"""The manual's page on formats: its examples load, and its limits hold."""
import re

import pytest

import manual

EXAMPLES = re.findall(r"(?ms)^```(\w+)\n(.*?)^```$", manual.page("formats.md"))


def test_each_format_has_an_example_that_is_recognised_and_loads(client):
    listed = re.findall(r"(?m)^\| \[`(\w+)`\]", manual.page("formats.md"))
    assert [format for format, _ in EXAMPLES] == listed
    for format, text in EXAMPLES:
        result = client.call("load", format="auto", text=text, replace=True)
        assert (result["format"], result["warnings"]) == (format, [])
        assert result["statements"]


def module(body):
    return f"module m(input a, output y); {body} endmodule"


def chain_of_models(depth):
    return "".join(f".model m{i}\n.inputs a\n.subckt m{i + 1} a=a\n.cname u\n.end\n"
                   for i in range(depth)) + f".model m{depth}\n.inputs a\n.end\n"


def nested_gate(depth):
    return ('<opsa-mef><define-basic-event name="a"/><define-gate name="g">'
            + "<or>" * (depth - 2) + '<event name="a"/>' + "</or>" * (depth - 2)
            + "</define-gate></opsa-mef>")


@pytest.mark.parametrize("format, text_of, limit", [
    ("rules", lambda n: "(" * n + "a" + ")" * n, 1000),
    ("verilog", lambda n: module("assign y = " + "(" * n + "a" + ")" * n + ";"), 1000),
    ("blif", chain_of_models, 1000),
    ("openpsa", nested_gate, 1000),
    ("verilog", lambda n: module(f"assign y = |{{{n}{{1'b0}}}};"), 1 << 20),
    ("bench", lambda n: f"y = LUT 0x2 ({', '.join('a' * n)})", 16),
    ("openpsa", lambda n: "<!DOCTYPE opsa-mef [" + "".join(
        f'<!ENTITY e{i} "x">' for i in range(n)) + "]><opsa-mef/>", 100),
])
def test_a_limit_is_where_the_manual_says(client, format, text_of, limit):
    client.call("load", format=format, text=text_of(limit))
    error = client.error("load", format=format, text=text_of(limit + 1))
    assert error.kind == "too_large" and error.data["line"] >= 1
