"""Files as people save them give the answer of the clean file."""
import bz2
import codecs
import gzip
import json
import lzma

import pytest

from command_line import atms_fixture, garden_fixture  # noqa: F401

# For each extension: a text, and its nogoods once it is loaded with --soft.
SAMPLES = {
    "kb": ("// un café\nÉté -> chaud;\nchaud Œuf -> ;\n", [["Été", "Œuf"]]),
    "cnf": ("c un café\np cnf 2 3\n1 2 0\n-1 0\n-2 0\n", [["#1", "#2", "#3"]]),
    "gcnf": ("c un café\np gcnf 1 2 2\n{1} 1 0\n{2} -1 0\n", [["#1", "#2"]]),
    "wcnf": ("c un café\n3 1 0\nh -1 0\n", [["#1"]]),
    "bench": ("# un café -> rien;\né = NOT(a)\na = BUF(é)\n",
              [["ok(a)", "ok(é)"]]),
    "json": ('{\n "assumptions": ["É"],\n "statements": [{"clause": ["-É"]}]\n}\n', [["É"]]),
}


def zstd_frame(data):
    """One raw block, which needs no compressor."""
    return b"\x28\xb5\x2f\xfd\x20" + bytes([len(data)]) + (len(data) << 3 | 1).to_bytes(
        3, "little") + data


def in_two_streams(pack):
    return lambda text: pack(text[:9].encode()) + pack(text[9:].encode())


SAVINGS = {
    "mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16-be": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "utf-16-unmarked": lambda text: text.encode("utf-16-le"),
    "utf-32": lambda text: text.encode("utf-32"),
    "windows-1252": lambda text: text.replace(" ", "\xa0").encode("cp1252") + b"\x1a",
    "returns": lambda text: text.replace("\n", "\r").encode(),
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "blank-lines": lambda text: ("\n \n" + text.replace("\n", "\n\n")).encode(),
    "gzip": in_two_streams(gzip.compress),
    "bzip2": in_two_streams(bz2.compress),
    "xz": in_two_streams(lzma.compress),
    "zstd": in_two_streams(zstd_frame),
    "lzma": lambda text: lzma.compress(text.encode(), lzma.FORMAT_ALONE),
}


@pytest.mark.parametrize("extension", SAMPLES)
def test_every_saving_of_every_format(atms, daemon, extension):
    text, nogoods = SAMPLES[extension]
    names = [atms.file(f"A.{extension.upper()}.GZ", gzip.compress(text.encode()))]
    names += [atms.file(name, save(text)) for name, save in SAVINGS.items()]
    script = "".join(f"load {name} --replace --soft\nnogoods --json\n" for name in names)
    results = [json.loads(line) for line in atms.use(daemon).lines(stdin=script) if line[0] == "{"]
    assert atms.said == "atms: windows-1252 is not UTF-8, so it is read as Windows-1252; " \
                        "--encoding names another\n"
    results.append(json.loads(atms.run("-f", "-", "--soft", "nogoods", "--json", stdin=text)))
    assert [result["sets"] for result in results] == [nogoods] * (len(names) + 1)


def test_a_blank_in_quotes_is_part_of_the_name(atms):
    assert atms.lines("-f", "-", "symbols", stdin='"a\xa0b"\xa0->\xa0c;') == ["a\xa0b", "c"]


def test_an_ambiguous_file_names_the_flag_that_settles_it(atms):
    bare = atms.file("bare", "2 1 0\n3 -1 0\n")
    said = atms.complaint("-f", bare, "nogoods", status=2)
    assert "dimacs or wcnf" in said and "--format" in said
    assert atms.lines("-f", bare, "--format", "wcnf", "nogoods") == ["{#1, #2}"]

    mixed = atms.file("mixed.kb", "É -> a;\n".encode() + "É -> b;\n".encode("cp1252"))
    said = atms.complaint("-f", mixed, "symbols", status=1)
    assert said.startswith("mixed.kb:2:1: byte 0xc9") and "--encoding" in said

    czech = atms.file("czech.kb", "Síť -> a;".encode("cp1250"))
    assert "--encoding" in atms.complaint("-f", czech, "label", "a", status=1)
    assert atms.lines("-f", czech, "--encoding", "windows-1250", "label", "a") == ["{Síť}"]


@pytest.mark.parametrize("content, words", [
    (gzip.compress(b"A -> a;" * 99, mtime=0)[:-12], "damaged gzip file"),
    (bz2.compress(b"A -> a;" * 99)[:-12], "damaged bzip2 file"),
    (lzma.compress(b"A -> a;" * 99)[:-12], "damaged xz file"),
    (zstd_frame(b"A -> a; B -> b;")[:-8], "damaged zstd file"),
    ("A -> a;".encode("utf-16")[:-1], "f:1:7: the file ends inside a character"),
    (b"\x7fELF\x02\x01\x01\x00\x00\x00", "not text"),
    (b"\xfd7zXZ\x00" + bytes(20), "damaged xz file"),
    (gzip.compress(gzip.compress(b"A -> a;", mtime=0), mtime=0), "packed twice"),
    (b"PK\x03\x04" + bytes(20), "zip archive"),
])
def test_a_broken_file_is_refused(atms, content, words):
    assert words in atms.complaint("-f", atms.file("f", content), "nogoods", status=1)


def test_an_empty_file_is_remarked_on_and_replaces_nothing(garden):
    assert "nothing was replaced" in garden.complaint("load", "-", "--replace", status=1)
    assert "<stdin> is empty" in garden.complaint("-f", "-", "nogoods", status=0)
    assert garden.lines("nogoods") == ["{Rain, Sun}"]


def test_an_error_shows_its_line(atms):
    name = atms.file("bad.kb", "A -> a;\r\né\t-> b ] \x1b;\r\n".encode("utf-16"))
    place, line, mark = atms.complaint("-f", name, "nogoods", status=1).splitlines()
    assert place.startswith("bad.kb:2:8: ")
    assert (line, mark) == ("  é -> b ] ?;", "         ^")
    _, line, mark = atms.complaint("-f", "-", "nogoods", stdin="a " * 9999 + "] " + "b " * 9999,
                                   status=1).splitlines()
    assert len(line) < 120 and line[mark.index("^")] == "]"


def test_a_file_past_the_line_limit_loads_all_or_nothing(atms, start_daemon):
    daemon = start_daemon(settings={"max_line": "2K"})
    chain = "É -> é0;\n" + "".join(f'"é{i}"\t-> é{i + 1};\n' for i in range(1000))
    said = atms.use(daemon).complaint("load", atms.file("bad.kb", chain + "]"), status=1)
    assert said.startswith("bad.kb:1002:1: ")
    assert daemon.connect().call("kb.info")["statements"] == 0
    assert atms.lines("load", "-", stdin=chain) == ["1001 statements, 1 assumption"]
    assert atms.lines("label", "é1000") == ["{É}"]
