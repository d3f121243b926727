"""A token that is limited to bases learns nothing of the others."""
import subprocess

import pytest

from harness import BUILD, PATIENCE, Client, Daemon, wait_until
from http_client import envelope, fetch, refusal

TOKENS = f"{Daemon.token}\nlimited prefix=plant- base=north%20site\nlooker base=plant-1 read-only\n"
REACHED = ["north site", "plant-", "plant-1"]
HIDDEN = ["north site 2", "plant", "Plant-1", "secret"]


@pytest.fixture(params=["sqlite", "postgresql"])
def served(request, start_daemon):
    """A daemon with all those bases. On PostgreSQL another daemon owns them."""
    start = start_daemon if request.param == "sqlite" else request.getfixturevalue("cluster").start
    daemon = start(tcp=True, http=True, tokens=TOKENS)
    maker = (daemon if request.param == "sqlite" else start()).connect()
    for kb in REACHED + HIDDEN:
        maker.call("kb.create", kb=kb)
        maker.call("session.open", kb=kb, session="s")
    return daemon


def connect(daemon, token):
    client = daemon.connect(tcp=True, auth=False)
    client.call("auth", token=token)
    return client


def test_every_method_refuses_another_base_whether_or_not_it_exists(served):
    client, refused = connect(served, "limited"), 0
    for method in Client.schemas.methods.values():
        if "kb" not in {parameter["name"] for parameter in method["params"]}:
            continue
        params = {p["name"]: p["value"] for p in method["examples"][0]["params"]}
        errors = {kb: client.error(method["name"], **{**params, "kb": kb})
                  for kb in HIDDEN + ["default", "absent"]}
        assert {(error.kind, error.message.replace(f'"{kb}"', "")) for kb, error in errors.items()
                } == {("unauthorized", "the token does not reach the base ")}
        refused += 1
    assert refused > 30
    assert client.error("kb.info").kind == "unauthorized"
    assert served.connect().call("kb.list")["kbs"] == sorted(REACHED + HIDDEN + ["default"])


def test_lists_copies_backups_and_counters_keep_to_the_token(served):
    client = connect(served, "limited")
    for source in ("secret", "absent", "default"):
        assert client.error("kb.create", kb="plant-2", **{"from": source}).kind == "unauthorized"
    assert client.call("kb.list")["kbs"] == REACHED
    counters = client.call("server.info")["counters"]
    assert set(counters) == {"bases", "sessions", "uptime_seconds"}
    assert counters["bases"] == counters["sessions"] <= len(REACHED)
    assert client.error("backup").kind == "unauthorized"
    client.call("kb.create", kb="plant-2", **{"from": "north site"})
    assert client.call("justify", kb="plant-2", antecedents=[], consequent="x")["id"] == 1
    looker = connect(served, "looker")
    assert looker.call("kb.list")["kbs"] == ["plant-1"]
    assert looker.call("consistent", kb="plant-1")["consistent"]
    assert "read-only" in looker.error("kb.drop", kb="plant-1").message

    headers = {"Authorization": "Bearer limited"}
    assert refusal(fetch(served.http, "/metrics", headers=headers))[:2] == (403, "unauthorized")
    for path, params in (("/rpc/secret", {}), ("/rpc/plant-1", {"kb": "secret"}), ("/rpc", {})):
        response = fetch(served.http, path, envelope("kb.info", **params), headers)
        assert refusal(response)[1] == "unauthorized"
    assert b"secret" not in fetch(served.http, "/rpc", envelope("kb.list"), headers).body


def test_a_reload_widens_a_connection_and_ends_one_that_it_narrows(served):
    client = connect(served, "limited")
    client.call("watch", kb="north site", goal="x")
    served.token_file.write_text("limited prefix=plant prefix=north\n")
    served.reload()
    wait_until(lambda: "plant" in client.call("kb.list")["kbs"])
    served.token_file.write_text("limited prefix=plant\n")
    served.reload()
    assert client.read()["error"]["data"]["kind"] == "unauthorized"
    served.connect().call("justify", kb="north site", antecedents=[], consequent="x")
    assert client.read() is None


@pytest.mark.parametrize("words", ["base=", "prefix=", "base=a,b", "prefix=plant-*", "bases=a",
                                   'base="a"', "base=%zz", "base=%00", "base=" + "x" * 256, "a"])
def test_a_limit_that_could_be_misread_is_refused(tmp_path, words):
    (tmp_path / "tokens").touch(0o600)
    (tmp_path / "tokens").write_text(f"good base=a\nhunter2 {words}\n")
    done = subprocess.run([BUILD / "atmsd", "--token-file", tmp_path / "tokens", "--check-config"],
                          capture_output=True, text=True, timeout=PATIENCE)
    assert done.returncode == 2 and "tokens:2" in done.stderr and "hunter2" not in done.stderr
