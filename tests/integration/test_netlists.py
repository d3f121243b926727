"""Netlists in bench, Verilog and BLIF, held against what Python computes."""
import itertools
import random

import pytest


def load(client, text, format="auto", **options):
    return client.call("load", format=format, text=text, replace=True, **options)


def simulate(client, inputs):
    """The values that a healthy circuit forces on its wires."""
    healthy = [each["literal"] for each in client.call("assumptions")["assumptions"]]
    given = [name if value else "-" + name for name, value in inputs.items()]
    found = client.call("context", environment=healthy, given=given, negative=True)
    assert found["consistent"]
    return {name.lstrip("-"): int(name[0] != "-") for name in found["literals"]}


def truth_table(client, inputs, output):
    """As a number, in which the first input is the lowest bit of a row's index."""
    rows = itertools.product((0, 1), repeat=len(inputs))
    return sum(simulate(client, dict(zip(reversed(inputs), row)))[output] << index
               for index, row in enumerate(rows))


def gates(client):
    return sorted(each["literal"][3:-1] for each in client.call("assumptions")["assumptions"])


def test_bench_cuts_flip_flops_and_trusts_constants(client):
    result = load(client, "INPUT(a)\nOUTPUT(y)\nq = DFF(n)\nr = DFFRSE(y, gnd, gnd, gnd, gnd)\n"
                          "one = vdd\nzero = GND()\nn = AND(a, one, r)\ny = OR(n, q, zero)\n")
    assert (result["inputs"], result["outputs"]) == (["a", "q", "r"], ["y", "n"])
    assert (result["format"], result["warnings"], gates(client)) == ("bench", [], ["n", "y"])
    assert truth_table(client, "aqr", "y") == 0b11101100
    assert client.call("kb.info")["outputs"] == ["y", "n"]


@pytest.mark.parametrize("table", [0x2, 0x96, 0xE8, 0xCA, 0xF0, 0x00, 0xFF])
def test_a_lut_is_its_table(client, table):
    load(client, f"INPUT(a) INPUT(b) INPUT(c)\ny = LUT {table:#x} ( a, b, c )")
    assert truth_table(client, "abc", "y") == table


def test_a_mux_takes_its_first_data_input_on_false(client):
    result = load(client, "INPUT(s) INPUT(a) INPUT(b)\ny = MUX(s, a, b)\nz = mux(s, b, a)")
    assert truth_table(client, "abs", "y") == 0xCA
    assert len(result["warnings"]) == 1 and "line 2: tools disagree" in result["warnings"][0]


@pytest.mark.parametrize("expression, value", [
    ("a & ~b | c", lambda a, b, c: a & ~b | c),
    ("~c", lambda a, b, c: ~c),
    ("{~c}", lambda a, b, c: c ^ 1),
    ("a ~^ b & 4'b0110", lambda a, b, c: ~(a ^ b & 6)),
    ("c ? a : b[0] ? 3 : ~b", lambda a, b, c: a if c else 3 if b & 1 else ~b),
    ("{a[1:0], {2{c}}, b[3], 1'b1}", lambda a, b, c: (a & 3) << 4 | c * 12 | b >> 3 << 1 | 1),
    ("{^a, ~&b, !a, a == b, a && c, b != 4 'd 9}",
     lambda a, b, c: (bin(a).count("1") & 1) << 5 | (b != 15) << 4 | (a == 0) << 3 | (a == b) << 2
     | bool(a and c) << 1 | (b != 9)),
    ("8'hb4 >> {c, a[1:0]}", lambda a, b, c: 0xB4 >> (c << 2 | a & 3)),
    ("{a[W-1 -: 2], b[1 +: W/2]} ^ MASK", lambda a, b, c: (a >> 2 << 2 | b >> 1 & 3) ^ 0o41),
])
def test_verilog_expressions_have_the_standard_widths(client, expression, value):
    load(client, f"""module m #(parameter W = 4) (input [W-1:0] a, b, input c, output [5:0] y);
                     localparam [5:0] MASK = 6'o41; assign y = {expression}; endmodule""")
    rng = random.Random(1)
    for a, b, c in [(0, 15, 1), (9, 9, 0)] + [
            (rng.randrange(16), rng.randrange(16), rng.randrange(2)) for _ in range(8)]:
        inputs = {f"{name}[{i}]": bits >> i & 1
                  for name, bits in (("a", a), ("b", b)) for i in range(4)}
        wires = simulate(client, {**inputs, "c": c})
        assert sum(wires[f"y[{i}]"] << i for i in range(6)) == value(a, b, c) & 63


HALF_ADDER = """`timescale 1ns/1ps
(* note = "*) is no end" *) module half(s, c, a, b); output s, c; input a, b; wire n;
  xor #1 (s, a, b); nand g1(n, a, b); not g2(c, n);
  specify (a => s) = 1; endspecify
endmodule
"""
ADDER = r"""module full(input [0:2] x, output [1:0] \sum+ );
  half u1(t, c1, x[0], x[1]), u2(.a(t), .b(x[2]), .c(c2), .s(\sum+ [0]));
  \$_OR_ last (.A(c1), .B(c2), .Y(\sum+ [1]));
endmodule
"""


def test_verilog_instances_are_written_out(client):
    result = client.call("load", format="auto", texts=[ADDER, {"text": HALF_ADDER, "file": "h.v"}])
    assert result["inputs"] == ["x[0]", "x[1]", "x[2]"] and not result["warnings"]
    assert result["outputs"] == ["sum+[1]", "sum+[0]"]
    assert gates(client) == ["c1", "c2", "sum+[0]", "sum+[1]", "t", "u1.n", "u2.n"]
    assert [truth_table(client, result["inputs"], y) for y in result["outputs"]] == [0xE8, 0x96]


def test_top_chooses_among_modules(client):
    bench = "module bench; initial begin $display(\"endmodule\"); end endmodule\n"
    assert load(client, bench + ADDER + HALF_ADDER, top="half")["outputs"] == ["s", "c"]
    assert "no module" in client.error("load", format="verilog", text=ADDER, top="x").message
    warning, = load(client, ADDER + HALF_ADDER + "module spare; endmodule")["warnings"]
    assert warning.startswith("line 1: full was taken for the design")


def test_verilog_flip_flops_are_cut(client):
    result = load(client, r"""
        module dff(CK, Q, D); input CK, D; output Q; reg Q; always @(posedge CK) Q <= D; endmodule
        module m(input clk, a, e, output y); reg r;
          dff f(clk, p, n); \$_DFFE_PP_ g(.C(clk), .D(y), .E(e), .Q(q));
          always @(posedge clk) if (!a) r <= 1'b0; else begin r <= p; end
          assign n = a ^ p, y = n & q & r;
        endmodule""")
    assert result["inputs"] == ["clk", "a", "e", "p", "q", "r"]
    assert result["outputs"] == ["y", "n", "e", "a", "p"]
    assert gates(client) == ["n", "y"] and len(result["warnings"]) == 1


def test_a_flip_flop_of_switches_is_known_by_its_name_and_ports(client):
    text = """module dff(CK, Q, D); input CK, D; output Q; not (open, CK);
          trireg held; nmos (held, D, open); buf (Q, held); endmodule
        module m(input CK, a, output y); dff f(CK, q, y); and (y, a, q); endmodule"""
    result = load(client, text)
    assert (result["inputs"], result["outputs"], gates(client)) == (["CK", "a", "q"], ["y"], ["y"])
    [warning] = result["warnings"]
    assert warning.startswith("line 2: the body of dff was not read")
    assert sorted(client.call("symbols")["symbols"]) == ["a", "ok(y)", "q", "y"]
    error = client.error("load", format="verilog", text=text.replace("dff", "pass"))
    assert error.data["line"] == 2


def test_blif_has_covers_latches_and_models(client):
    result = load(client, """# a comment
        .model top
        .inputs a \\
          b
        .outputs y z
        .latch y q re clk 0
        .subckt vote p=a q=b r=q out=y
        .cname u1
        .names a b one z  # given by its zeros
        11- 0
        --0 0
        .names one
        1
        .names zero
        .end
        .model vote
        .inputs p q r
        .outputs out
        .names p q both
        11 1
        .names both p q r out
        1--- 1
        -1-1 1
        --11 1
        .end""".replace("\n", "\r\n"))
    assert (result["inputs"], result["outputs"]) == (["a", "b", "q"], ["y", "z"])
    assert gates(client) == ["u1.both", "y", "z"] and not result["warnings"]
    assert (truth_table(client, "abq", "y"), truth_table(client, "ab", "z")) == (0xE8, 0x7)
    assert simulate(client, {}) | {"one": 1, "zero": 0} == simulate(client, {})


@pytest.mark.parametrize("format, text", [
    ("bench", "OUTPUT(y)\ny = NOT(loose)"),
    ("verilog", "module m(output y);\nnot (y, loose); endmodule"),
    ("blif", ".outputs y\n.names loose y\n0 1\n.end"),
])
def test_a_wire_that_nothing_drives_is_warned_of(client, format, text):
    assert load(client, text, format)["warnings"] == [
        "line 2: loose is neither an input nor a gate's output"]


def module(body):
    return f"module m(input [1:0] a, input c, output y);\n{body}\nendmodule\n" + (
        HALF_ADDER if "half" in body else "")


def test_faults_have_their_place_and_load_nothing(client):
    for format, text, place, words in [
        ("bench", "y = LUT 0x12 (a, b)", (1, 9), "more than the 4 rows"),
        ("bench", "y = MUX(a, b)", (1, 5), "three inputs"),
        ("bench", "y = DFF(a, b)", (1, 12), "one input"),
        ("verilog", module("always @(*) y = c;"), (2, 1), "yosys"),
        ("verilog", module("always @(posedge c) y <= a[0];"), (2, 1), "yosys"),
        ("verilog", module("not (n, c); always @(posedge c) y <= n & c;"), (2, 13), "yosys"),
        ("verilog", module("assign y = a + c;"), (2, 14), "yosys"),
        ("verilog", module("assign y = a[c];"), (2, 14), "not constant"),
        ("verilog", module("assign y = c ? a[0] : 1'bz;"), (2, 23), "x or z"),
        ("verilog", module("wire signed s; wire [1:0] w = s;"), (2, 31), "signed"),
        ("verilog", module("assign y = a[2];"), (2, 12), "a has no bit 2"),
        ("verilog", module("assign y = (c;"), (2, 14), "expected ')'"),
        ("verilog", module("buf (y, c); assign y = c;"), (2, 20), "y is already"),
        ("verilog", module("NAND2 u(y, c, c);"), (2, 1), "NAND2 is not defined"),
        ("verilog", module("half u(.x(c));"), (2, 9), "half has no port x"),
        ("verilog", module("half u(.a(a));"), (2, 9), "is given 2 bits"),
        ("verilog", module("half u(); m v();"), (2, 11), "holds itself"),
        ("verilog", module("wire \\a[0] ; half u();"), (2, 7), "both be named a[0]"),
        ("verilog", module("`ifdef X"), (2, 1), "preprocess"),
        ("verilog", module("assign y = " + "(" * 1001), (2, 1012), "max_nesting"),
        ("verilog", module("wire [1048576:0] w;"), (2, 6), "1048576 bits at most"),
        ("blif", ".names a b y\n1 1", (2, 1), "has 2 inputs"),
        ("blif", ".names a y\n1 1\n0 0", (3, 3), "must all give 1"),
        ("blif", ".model m\n.mlatch d", (2, 1), "expected a command"),
        ("blif", ".model m\n.gate nand2 a=b", (2, 7), "nand2 is not defined"),
        ("blif", ".names a y\n1 1\n.names ok(y)", (1, 10), "this gate's assumption"),
    ]:
        error = client.error("load", format=format, text=text)
        assert words in error.message
        assert (error.data["line"], error.data["column"]) == place, error.message
    assert client.call("kb.info")["revision"] == 0


def test_places_name_their_text(client):
    error = client.error("load", format="verilog", texts=[ADDER, "module half(a);\n"])
    assert (error.data["text"], error.data["line"]) == (2, 2)
    other = "module other(input a); endmodule"
    error = client.error("load", format="verilog", texts=[ADDER, other])
    assert (error.data["text"], error.data["line"]) == (1, 2)
    assert "one by one" in client.error("load", format="base", texts=["", ""]).message
    assert "one format" in client.error("load", format="auto", texts=[ADDER, "-> a;"]).message


def test_texts_may_come_in_parts(client):
    loose = HALF_ADDER.replace("g2(c, n)", "g2(c, é)").replace("é", "\\é ")
    client.call("load", text=(ADDER + loose)[:50], more=True)
    result = client.call("load", format="auto", text=(ADDER + loose)[50:],
                         texts=[{"size": len(ADDER)}, {"size": len(loose.encode())}])
    assert result["warnings"][0].startswith("text 2, line 3: u1.é is neither")
    for size, words in [(1, "inside a character"), (2, "last 1 bytes"), (4, "past the end")]:
        error = client.error("load", format="base", text="é;", texts=[{"size": size}])
        assert words in error.message
