"""Dropped files in every format and packing."""
import base64
import random
import subprocess

import pytest

from page import eventually

PACKERS = {
    "gzip": [["-9"]], "bzip2": [["-1"], ["-9"]],
    "xz": [["-0"], ["-9e"], ["--check=sha256", "--block-size=50000"], ["--lzma2=lc=0,lp=2,pb=0"]],
    "zstd": [["--fast=5"], ["-3"], ["-19"], ["--no-check", "--long"]]}
UNPACK = """
    const { unpack } = await import("./js/unpack/unpack.js");
    const digest = async (all) => new Uint8Array(await crypto.subtle.digest("SHA-1", all)).join();
    const bytesOf = (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
    return Promise.all(arguments[0].map((text) =>
        unpack(bytesOf(text)).then(digest, (error) => error.message)))"""
TREE = """<opsa-mef><define-fault-tree name="t"><define-gate name="top"><and>
<basic-event name="a"/><basic-event name="b"/></and></define-gate></define-fault-tree></opsa-mef>"""
EVENTS = """<opsa-mef><model-data>
<define-basic-event name="a"><float value="0.1"/></define-basic-event>
<define-basic-event name="b"><float value="0.2"/></define-basic-event></model-data></opsa-mef>"""


def packed(packer, data, *options):
    return subprocess.run([packer, "-c", *options], input=data, capture_output=True,
                          check=True).stdout


def unpacked(page, files):
    """Each file's digest, or else the complaint."""
    return page.script(f"return (async () => {{{UNPACK}}})()",
                       [base64.b64encode(one).decode() for one in files])


@pytest.mark.parametrize("packer", PACKERS)
def test_the_decoders_agree_with_the_real_packers(page, packer):
    chance = random.Random(1)
    clauses = "".join(f"{chance.randrange(-99, 99)} x{i % 97} 0\n" for i in range(14000)).encode()
    plains = [b"", b"a", b"ab" * 70000, clauses + chance.randbytes(70000) + bytes(9000) + clauses]
    digests = unpacked(page, plains)
    assert len(set(digests)) == len(plains)
    for options in PACKERS[packer]:
        assert unpacked(page, [packed(packer, one, *options) for one in plains]) == digests
    if packer != "gzip":
        assert unpacked(page, [packed(packer, b"ab" * 35000) * 2]) == [digests[2]]

    whole = packed(packer, clauses[:600])
    damaged = [whole[:at] + bytes([whole[at] ^ 1 << at % 8]) + whole[at + 1:]
               for at in range(10, len(whole))]
    intact, *outcomes = unpacked(page, [whole, *damaged])
    assert all(one == intact or "damaged" in one or "more than" in one for one in outcomes)
    assert all("cut short" in one
               for one in unpacked(page, [whole[:size] for size in range(10, len(whole))]))


def test_the_daemon_tells_each_format(page, tmp_path):
    for name, packer, text, format, symbol in [
            ("a.v", "xz", "module m(input a, output v); not(v, a); endmodule", "verilog", "v"),
            ("b", "zstd", ".model m\n.inputs a\n.outputs w\n.names a w\n0 1\n.end\n", "blif", "w"),
            ("c.txt", "bzip2", 'toplevel "t";\n"t" or "a";\n"a" prob=0.1;\n', "galileo", "t"),
            ("d.rules", "gzip", "assume Rain\nRain & frost -> ice\n", "rules", "ice")]:
        (tmp_path / name).write_bytes(packed(packer, text.encode()))
        page.drop(tmp_path / name)
        page.expect_words("#load-status", f"as {format}.")
        page.click_symbol(symbol)


def test_a_tree_in_two_files_and_a_mistake_in_the_second(page, tmp_path):
    def open_both(events):
        (tmp_path / "events.xml").write_text(events)
        page.find("#file").send_keys(f"{tmp_path}/tree.xml\n{tmp_path}/events.xml")

    (tmp_path / "tree.xml").write_text(TREE)
    open_both(EVENTS.replace("0.2", "much"))
    page.expect_words("#load-status", "events.xml:3:")
    assert "much" in page.find("#text").get_property("value")
    open_both(EVENTS)
    page.expect_words("#load-status", "as openpsa.")
    page.expect("#label-head h2", "top")
    page.expect("#label-sets .chips", "a b")


def test_a_large_tree_opens_on_its_top(page, tmp_path):
    gates = "".join(f'"g{i}" and "e{i}" "g{i + 1}";\n"e{i}" prob=0.1;\n' for i in range(90))
    (tmp_path / "chain.dft").write_text(f'toplevel "g0";\n{gates}"g90" prob=0.1;\n')
    page.drop(tmp_path / "chain.dft")
    eventually(lambda: "g0" in page.symbols_in_view())
