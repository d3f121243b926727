"""rpc.discover against what the daemon does, and against the manual."""
import re

import fastjsonschema
import pytest

from examples import run_examples
from harness import ROOT
from schemas import schema_of_parameters

VARYING = ("server.info", "rpc.discover", "backup")


def rounded(value):
    if isinstance(value, dict):
        return {key: rounded(item) for key, item in value.items()
                if key not in ("engine", "incremental")}
    if isinstance(value, list):
        return [rounded(item) for item in value]
    return float(f"{value:.4g}") if isinstance(value, float) else value


def test_each_example_gives_its_result(client, schemas):
    for method, result in run_examples(client):
        example = method["examples"][0]
        fastjsonschema.validate(schema_of_parameters(method),
                                {entry["name"]: entry["value"] for entry in example["params"]})
        schemas.validate(method["name"], example["result"]["value"])
        if method["name"] not in VARYING:
            assert rounded(result) == example["result"]["value"], method["name"]


@pytest.mark.parametrize("change", [{"sets": [[1]]}, {"count": "many"}, {"colour": "red"},
                                    {"stopped": "bored"}, {"revision": None}])
def test_a_wrong_result_is_noticed(schemas, change):
    result = {"sets": [["A"]], "count": 1, "complete": True, "revision": 1, "unknown": []}
    schemas.check({"id": 1, "result": result}, {1: "label"})
    with pytest.raises(AssertionError, match="label is not as rpc.discover says"):
        schemas.check({"id": 1, "result": {**result, **change}}, {1: "label"})


def test_a_wrong_error_or_notification_is_noticed(schemas):
    error = {"code": -32009, "message": "no", "data": {"kind": "conflict"}}
    schemas.check({"id": 1, "error": error}, {1: "add"})
    with pytest.raises(AssertionError, match="label does not list the error conflict"):
        schemas.check({"id": 1, "error": error}, {1: "label"})
    with pytest.raises(AssertionError, match="watch.changed is not as"):
        schemas.check({"method": "watch.changed", "params": {"watch": 1}}, {})


def test_no_two_schemas_share_a_title(client):
    titled, todo = {}, [client.call("rpc.discover")["methods"]]
    while todo:
        value = todo.pop()
        if isinstance(value, dict) and "title" in value:
            bare = {key: item for key, item in value.items() if key != "description"}
            assert titled.setdefault(value["title"], bare) == bare
        if isinstance(value, (dict, list)):
            todo += value.values() if isinstance(value, dict) else value
    assert {"literal", "goal", "label result"} <= set(titled)


def test_the_manual_has_every_method_and_parameter_and_no_other(client):
    page = (ROOT / "docs/protocol.md").read_text()
    rows = {name: re.findall(r"(?<!\()`(\w+)`", own) for name, own in re.findall(
        r"(?m)^\| \*\*`([\w.]+)`\*\* \|([^|]*)\|", page)}
    groups = {name: re.findall(r"(?m)^\| `(\w+)` \|", text) for name, text in re.findall(
        r"(?ms)^#### (\w+) parameters$(.*?)(?=^#|^Some queries)", page)}
    methods = client.call("rpc.discover")["methods"]
    assert sorted(rows) == sorted(method["name"] for method in methods)
    for method in methods:
        name, tag = method["name"], method["tags"][0]["name"]
        taken = {parameter["name"] for parameter in method["params"]} - {"kb", "if_revision", "key"}
        common = [(tag == "query", "Query"), ("count_only" in taken, "Set"),
                  ("where" in taken and tag == "query", "Choice")]
        shared = [p for applies, group in common if applies for p in groups[group]]
        assert set(rows[name] + shared) == taken, name


def test_the_manual_has_every_word_field_and_error(client):
    page = (ROOT / "docs/protocol.md").read_text()
    document = client.call("rpc.discover")
    names = {*document["components"]["errors"], *client.call("server.info")["counters"]}
    for method in document["methods"] + document["x-notifications"]:
        names.add(method["name"])
        for parameter in method["params"]:
            names |= {parameter["name"], *parameter["schema"].get("enum", [])}
        if "result" in method and method["name"] != "rpc.discover":
            names |= set(method["result"]["schema"]["properties"])
    assert sorted(name for name in names if f"`{name}`" not in page) == []
