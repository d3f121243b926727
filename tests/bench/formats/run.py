"""Loads one random network of gates in each format, at two sizes, to show how the time grows."""
import random
import sys
import time

from harness import Daemon

SIZES = 100_000, 1_000_000
INPUTS = 1000
PART = 1 << 24

# What comes first, the lines for an input, for an AND and for an OR, and what comes last.
XML_GATE = ('<define-gate name="n{0}"><%s><event name="n{1}"/><event name="n{2}"/></%s>'
            "</define-gate>")
FORMATS = {
    "rules": ("", "assume n{0} 0.1", "n{0} <-> n{1} & n{2}", "n{0} <-> n{1} | n{2}", ""),
    "base": ("", "A{0} -> n{0};", "n{1} n{2} -> n{0};", "n{1} -> n{0}; n{2} -> n{0};", ""),
    "bench": ("", "INPUT(n{0})", "n{0} = AND(n{1}, n{2})", "n{0} = OR(n{1}, n{2})", ""),
    "verilog": ("module m(%s);" % ", ".join(f"n{i}" for i in range(INPUTS)), "input n{0};",
                "and g{0}(n{0}, n{1}, n{2});", "assign n{0} = n{1} | n{2};", "endmodule"),
    "blif": (".model m", ".inputs n{0}", ".names n{1} n{2} n{0}\n11 1",
             ".names n{1} n{2} n{0}\n1- 1\n-1 1", ".end"),
    "openpsa": ('<opsa-mef><define-fault-tree name="t">',
                '<define-basic-event name="n{0}"><float value="0.1"/></define-basic-event>',
                XML_GATE % ("and", "and"), XML_GATE % ("or", "or"),
                "</define-fault-tree></opsa-mef>"),
    "galileo": (f"toplevel n{INPUTS};", "n{0} prob=0.1;", "n{0} and n{1} n{2};",
                "n{0} or n{1} n{2};", ""),
}


def network(size):
    """Each gate reads the one before it and any earlier one, so it is as deep as it is large."""
    rng = random.Random(1)
    return [(i, i - 1, rng.randrange(i - 1)) for i in range(INPUTS, INPUTS + size)]


def text_of(format, gates):
    first, declaration, *kinds, last = FORMATS[format]
    return "\n".join([first, *map(declaration.format, range(INPUTS)),
                      *(kinds[gate[0] % 2].format(*gate) for gate in gates), last])


def time_load(format, text):
    """The seconds from the first byte sent to the reply, and the daemon's peak in megabytes."""
    with Daemon() as daemon:
        client = daemon.connect()
        client.call("kb.create", kb="bench", durable=False)
        lines = [client.line("load", kb="bench", format=format, text=text[at:at + PART],
                             more=at + PART < len(text)) for at in range(0, len(text), PART)]
        start = time.perf_counter()
        for line in lines:
            client.socket.sendall(line)
            reply = client.lines.readline()
            assert b'"result"' in reply[:100], reply
        seconds = time.perf_counter() - start
        with open(f"/proc/{daemon.process.pid}/status") as status:
            peak = next(int(line.split()[1]) for line in status if line.startswith("VmHWM"))
    return seconds, peak / 1024


def main():
    networks = [network(size) for size in SIZES]
    print(f"{'format':10}{'gates':>12}{'text':>10}{'load':>10}{'a gate':>10}{'peak':>10}")
    for format in sys.argv[1:] or FORMATS:
        for gates in networks:
            text = text_of(format, gates)
            seconds, peak = time_load(format, text)
            print(f"{format:10}{len(gates):>12,}{len(text) / 2**20:>7.1f} MB{seconds:>8.2f} s"
                  f"{seconds / len(gates) * 1e6:>7.1f} µs{peak:>7.0f} MB", flush=True)


if __name__ == "__main__":
    main()
