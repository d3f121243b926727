"""Files as people save them, through the Python client."""
import codecs
import gzip
import io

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
    (gzip.compress(b"A -> b;")[:-6], "gzip"),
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
