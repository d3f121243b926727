"""Files as people save them, through the Python client."""
import codecs
import gzip
import io
import subprocess

import pytest

from harness import Daemon
from python_client import atms, fresh_base

# For each extension: a text, what is given, and the diagnoses then.
SAMPLES = {
    "base": ("// l'été\nÉté Œuf -> chaud;\nchaud -> ;\n", [], [{"Été"}, {"Œuf"}]),
    "cnf": ("c été\np cnf 2 2\n1 2 0\n-1 0\n", ["-2"], []),
    "gcnf": ("p gcnf 1 2 2\n{1} 1 0\n{2} -1 0\n", [], [{"#1"}, {"#2"}]),
    "wcnf": ("c été\nh 1 2 0\n5 -1 0\n3 -2 0\n", [], [{"#1"}, {"#2"}]),
    "bench": ("# été\nINPUT(a)\nOUTPUT(b)\nb = NOT(a)\n", ["a", "b"], [{"ok(b)"}]),
    "json": ('{"assumptions": ["Été"],\n"statements": [{"clause": ["-Été"]}]}\n', [], [{"Été"}]),
    "rules": ("# été\nassume Été, b\nÉté & b -> false\n", [], [{"b"}, {"Été"}]),
    "v": ("// été\nmodule m(input a, output b);\nnot(b, a);\nendmodule\n", ["a", "b"], [{"ok(b)"}]),
    "blif": ("# été\n.model m\n.inputs a\n.outputs b\n.names a b\n0 1\n.end\n", ["a", "b"],
             [{"ok(b)"}]),
    "dft": ('toplevel "t";\n"t" or "été";\n"été" prob=0.1;\n', ["-t"], [{"été"}]),
    "xml": ('<opsa-mef>\n<define-fault-tree name="f"><define-gate name="t"><event name="été"/>\n'
            '</define-gate><define-basic-event name="été"><float value="0.1"/>\n'
            '</define-basic-event></define-fault-tree></opsa-mef>\n', ["-t"], [{"été"}]),
}
WAYS_TO_SAVE = {
    "clean": str.encode,
    "marked": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-be": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "utf-16 with no mark": lambda text: text.encode("utf-16-le"),
    "utf-32": lambda text: text.encode("utf-32"),
    "windows": lambda text: text.replace("\n", "\r\n").encode("cp1252") + b"\x1a",
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "no-break spaces": lambda text: text.replace(" ", "\xa0").encode(),
    "blank lines": lambda text: ("\n \n" + text.replace("\n", "\n\n")).encode(),
    "gzip": lambda text: gzip.compress(text.encode("utf-16")),
}


@pytest.fixture(scope="module")
def shared():
    with Daemon(settings={"max_line": "16K"}) as daemon:
        yield daemon


@pytest.fixture
def kb(shared):
    with fresh_base(shared) as client:
        yield client


@pytest.mark.parametrize("extension", SAMPLES)
def test_every_way_of_saving_gives_the_same_answer(kb, tmp_path, monkeypatch, extension):
    text, given, diagnoses = SAMPLES[extension]
    for way, save in WAYS_TO_SAVE.items():
        paths = [tmp_path / name for name in (f"a.{extension}", f"A.{extension}.gz".upper(), "a")]
        for path in paths:
            path.write_bytes(save(text))
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(save(text))))
        for source in (*paths, "-", io.BytesIO(save(text))):
            kb.load_file(source, replace=True)
            assert kb.diagnoses(given=given) == diagnoses, (way, source)


@pytest.mark.parametrize("text, symbols", [
    ("c-------\np cnf 1 1\n1 0\n%\n0\n", ["1"]),
    ("c -> d;", ["c", "d"]),
    ("p cnf -> 1;", ["1", "cnf", "p"]),
    ("1 2\n-> 3;", ["1", "2", "3"]),
    ("x=f(y)\n-> z;", ["x=f(y)", "z"]),
    ("# a -> b; in a comment\nb = NOT(a)\n", ["a", "b", "ok(b)"]),
])
def test_formats_that_look_alike_are_told_apart(kb, text, symbols):
    kb.load(text)
    assert kb.symbols() == symbols


def test_an_empty_file_is_reported(kb):
    assert "<file> is empty" in kb.load_file(io.BytesIO(codecs.BOM_UTF8))["warnings"]


def test_a_quoted_name_keeps_its_odd_spaces(kb):
    kb.load('A\xa0->\xa0"b\xa0c";')
    assert kb.symbols() == ["A", "b\xa0c"]


def test_a_guessed_encoding_is_reported_and_can_be_overruled(kb):
    raw = "Да -> b;".encode("cp1251")
    assert "Windows-1252" in kb.load_file(io.BytesIO(raw))["warnings"][0]
    assert kb.load_file(io.BytesIO(raw), encoding="cp1251", replace=True)["warnings"] == []
    assert kb.label("b") == [{"Да"}]


@pytest.mark.parametrize("raw, message", [
    ("É -> a;\n".encode() + b"b \xe9 -> c;", r"f:2:3: .*encoding="),
    (b"A \x81 -> c;", r"f:1:3: .*encoding="),
    (b"A -> b; // and so on\n\0", r"f:2:1: .*not text"),
    (b"3 1 2 0\n4 -1 0\n", r'format="dimacs" or format="wcnf"'),
    (gzip.compress(b"A -> b;", mtime=0)[:-6], "gzip"),
])
def test_an_unclear_file_names_its_cause(kb, tmp_path, raw, message):
    (tmp_path / "f").write_bytes(raw)
    with pytest.raises(atms.BadFile, match=message):
        kb.load_file(tmp_path / "f")


def test_a_mistake_shows_its_line(kb, tmp_path):
    path = tmp_path / "f.cnf"
    path.write_text("p cnf 2 2\r\n1 2 0\r\n-1\tx 0\x1b\r\n", "utf-16")
    with pytest.raises(atms.BadSyntax) as caught:
        kb.load_file(path)
    first, *shown = str(caught.value).split("\n")
    assert first.startswith(f"{path}:3:4: ") and shown == ["    -1 x 0?", "       ^"]


def test_a_long_text_loads_in_parts_all_or_nothing(kb):
    text = "A -> é0;\n" + "".join(f'"é{i}" -> "é{i + 1}";\n' for i in range(5000))
    with pytest.raises(atms.BadSyntax, match="<text>:5002:"):
        kb.load(text + "no arrow;")
    assert kb.info()["statements"] == 0
    assert kb.load(text, informant="long")["statements"] == 5001
    assert kb.label("é5000") == [{"A"}] and kb.retract(informant="long") == 5001


@pytest.mark.parametrize("packer", ["gzip", "bzip2", "xz", "zstd"])
def test_a_packed_file_loads_whole_or_not_at_all(kb, packer):
    first, second = (subprocess.check_output([packer, "-c"], input=text)
                     for text in (b"A -> b;\n", b"b -> c;\n"))
    kb.load_file(io.BytesIO(first + second))
    assert kb.label("c") == [{"A"}]
    for damaged in (first + second[:-3], first + second[:-9] + bytes(9)):
        with pytest.raises(atms.BadFile, match=f"the {packer} data is damaged or cut short"):
            kb.load_file(io.BytesIO(damaged))
    assert kb.info()["statements"] == 2


def test_a_tree_in_two_files(kb, tmp_path):
    tree, events = tmp_path / "tree.xml", tmp_path / "events.xml"
    tree.write_text('<opsa-mef><define-fault-tree name="é"><define-gate name="top">'
                    '<event name="a"/></define-gate></define-fault-tree></opsa-mef>', "utf-8")
    law = ('<opsa-mef><model-data>\n<define-basic-event name="a"><exponential><float value="%s"/>'
           '<system-mission-time/></exponential></define-basic-event></model-data></opsa-mef>')
    events.write_text(law % "often")
    with pytest.raises(atms.BadSyntax, match="events.xml:2:"):
        kb.load_files(tree, events)
    events.write_text(law % 0.5)
    assert kb.load_files(tree, events, mission_time=2)["tops"] == ["top"]
    assert kb.probability("top")["top"] == pytest.approx(0.6321206)


def test_vectors_from_a_spreadsheet(kb):
    kb.load("input on\nchoice flow: none, some\non -> flow=some", "rules")
    saved = '"flow";on\r\nnone;TRUE\r\n;\r\nsome;\r\n;0'.encode("utf-8-sig")
    assert kb.read_vectors(io.BytesIO(saved)) == [["on", "flow=none"], ["flow=some"], ["-on"]]
    for text, message in [("on,flow\n1,lots", ":2:3: flow has no value 'lots'"),
                          ("on,flo\n1,0", ":1:4: the base has no symbol or choice 'flo'"),
                          ("on\n1,0", ":2:3: this cell's column has no name"),
                          ("on,on\n1,0", ":1:4: on has two columns"),
                          ('on\n"1', ":2:1: a quote is never closed")]:
        with pytest.raises(atms.BadFile, match=message):
            kb.read_vectors(io.StringIO(text))
