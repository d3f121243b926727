"""The subcommands of `atms`."""
import csv
import json
import re
import shlex
import shutil
import signal

import pytest

from command_line import ADDER, GARDEN, PAIRS, atms_fixture, garden_fixture  # noqa: F401
from proxy import Proxy, make_certificate
from workloads import add_costly_pigeons

FAULT = ["--given", "a,-b,c,sum,-carry"]


def listed_commands(atms):
    """Each command of --help, with the title of its group."""
    groups = re.findall(r"^([A-Z][a-z ]+):\n((?:  [a-z].*\n)+)", atms.run("--help"), re.M)
    return {line.split()[0]: title for title, lines in groups if title != "Examples"
            for line in lines.splitlines()}


def test_every_method_has_a_subcommand(atms, client):
    methods = {method["name"] for method in client.call("rpc.discover")["methods"]}
    assert len(methods) > 40 and not methods - set(listed_commands(atms))


def test_the_examples_of_the_help_work(atms, daemon):
    """They are typed at one prompt, whose help leaves out `-f FILE`."""
    commands = listed_commands(atms)
    helps = atms.use(daemon).run(stdin="".join(f"help {command}\n" for command in commands))
    blocks = re.findall(r"^Examples:\n((?:  .*\n)+)", helps, re.M)
    examples = dict(zip(commands, blocks, strict=True))
    shutil.copy(GARDEN, atms.home)
    shutil.copy(ADDER, atms.home)
    script = "load garden.rules\n"
    for command, group in commands.items():
        if group == "Sessions":
            script += ("use default\n" if command == "session.open" else "") + examples[command]
        elif group != "Tools" and command not in ("ui", "auth"):
            file = "adder.bench" if re.search("carry|belief", examples[command]) else "garden.rules"
            script += f"kb.create _{command} --memory\nuse _{command}\nload {file}\n"
            script += examples[command]
    atms.run(stdin=script)
    assert atms.said == ""


ANSWERS = [
    ("label slippery", "{Frost, Rain}|{Frost, Sprinkler}"),
    ("label wet --given Sun", "{Sprinkler}"),
    ("label -Rain", "{Sun}"),
    ("label Rain=0", "{Sun}"),
    ("label 'wet and not Rain'", "{Sprinkler, Sun}"),
    ("label '[wet=1 !Rain]'", "{Sprinkler, Sun}"),
    ("accepted wet", "in all: yes|in some: yes"),
    ("accepted Sun", "in all: no|in some: yes"),
    ("implicates --over all --containing slippery,-Rain --max-size 3 --excluding -cold",
     "{-Frost, -Rain, slippery}"),
    ("label 'wet & !Rain'", "{Sprinkler, Sun}"),
    ("label '[wet cold]' --excluding Rain", "{Frost, Sprinkler}"),
    ("""label '{"clause": ["wet", "cold"]}' --count""", "3"),
    ("label wet --focus-assumptions Sprinkler,Sun", "{Sprinkler}"),
    ("nogoods --focus-cone cold", ""),
    ("diagnoses --stream --containing Sun", "{Sun}"),
    ("interpretations --where :Rain", "{Frost, Sprinkler, Sun}"),
    ("extensions --given -wet,-cold", "{Sun}: {Sun}"),
    ("choose wet Sun,Frost --defaults Sun,Frost", "{Frost, Rain}|{Frost, Sprinkler, Sun}"),
    ("choose wet Sun,Frost --excluding Rain --count", "2"),
    ("choose cold=1 --defaults Rain,Sun,Sprinkler",
     "{Frost, Rain, Sprinkler}|{Frost, Sprinkler, Sun}"),
    ("supported --given -Frost", "{Rain, Sprinkler, Sun, wet}"),
    ("supported --prefix S", "{Sprinkler, Sun}"),
    ("context Rain Frost --prefix s", "{slippery}"),
    ("minimal-models --given Rain", "{Rain, wet}"),
    ("closed world gcwa --given Rain,Frost", "{Sprinkler}|{Sun}"),
    ("decide pessimistic cold --levels 2", "{Frost}|utility: 1"),
    ("consistent Rain Sun Frost", "inconsistent|nogood: {Rain, Sun}"),
    ("entails wet '{Rain, Frost}'", "entailed"),
    ("context Rain", "{Rain, wet}"),
    ("context Rain,Sun", "inconsistent"),
    ("explain wet Rain", "entailed|1: Rain -> wet;"),
    ("suspects", "{Rain, Sun}"),
    ("cone cold", "{Frost, cold}"),
    ("statements --symbol Sun", "5: Rain Sun ->;"),
    ("symbols --prefix S", "Sprinkler|Sun"),
    ("kb list", "default"),
    ("why wet Sun", "{Sun}|it does not follow from these"),
    ("why", "{Rain, Sun}|contradiction  by 5: Rain Sun ->;|├─ Rain  (assumed)|└─ Sun  (assumed)"),
]


def test_answers(garden):
    for line, answer in ANSWERS:
        assert "|".join(garden.lines(*shlex.split(line))) == answer, line
        assert garden.said == "", line


def test_json_is_the_result_as_the_daemon_gave_it(garden, client):
    result = client.call("label", goal="wet")
    assert json.loads(garden.run("label", "wet", "--json")) == result
    assert json.loads(garden.run("call", "label", '{"goal": "wet"}')) == result
    assert json.loads(garden.run("call", "label", "-", stdin='{"goal": "wet"}')) == result


@pytest.mark.parametrize("readings", [
    "a=1,b=0,c=1,sum=1,carry=0", "a = TRUE, b=false, c=1.0, !sum=0, not carry",
    "a ~b c=1;sum=1 ¬carry"])
def test_a_list_takes_the_usual_spellings(atms, readings):
    assert atms.lines("-f", ADDER, "diagnoses", "--given", readings) == \
        atms.lines("-f", ADDER, "diagnoses", *FAULT) != ["{}"]


def test_a_symbol_of_the_base_wins_over_another_reading(atms):
    base = atms.file("b.kb", 'A "a=0" -> g; B "a b" -> g; C "a or b" -> g; D a b -> g;')
    for given, label in ("a=0", "{A}"), ("a b", "{B}"), ("b=1 a", "{D}"):
        assert atms.lines("-f", base, "label", "g", "--given", given) == [label]
    assert atms.lines("-f", base, "entails", "a or b", "--given", "a")[0] == "not entailed"
    assert atms.lines("-f", base, "entails", "b or a", "--given", "a") == ["entailed"]


def test_a_write_says_when_a_spelling_makes_a_new_symbol(garden):
    garden.run("nogood", "Rain", "wet=0")
    assert "wet=0 is taken as a new symbol; if you meant -wet" in garden.said


def test_a_write_with_a_key_is_made_once(garden, client):
    for words in ["justify", "wet", "Sun"], ["load", garden.file("more.kb", "Hail -> wet;")]:
        first = garden.run(*words, "--key", words[0])
        assert garden.run(*words, "--key", words[0]) == first and "made before" in garden.said
    assert client.call("kb.info")["statements"] == 7
    for words in ["open", "s"], ["observe", "s", "wet=1"], ["observe", "s", "cold"]:
        garden.run("session", *words)
    for _ in range(2):
        garden.run("session.undo", "s", "--key", "once")
    assert garden.lines("session.info", "s") == ["observed: {wet}"]


def test_csv_holds_no_formula(atms, daemon, client):
    names = ["=1+1", "+x", "-x", "@x", " =x", "'x", 'a;=1', 'b,"c"', "\t=x", "＝x"]
    client.call("add", assumptions=names, statements=[{"antecedents": names, "consequent": "g"}])
    for words in ["label", "g"], ["assumptions"]:
        text = atms.use(daemon).run(*words, "--csv")
        for separator in ",;":
            cells = sum(csv.reader(text.splitlines(), delimiter=separator), [])
            assert not [cell for cell in cells if cell.strip(' "').startswith(tuple("=+-@＝\t"))]
    heading, row = csv.reader(atms.lines("label", "g", "--csv"))
    assert (heading[:2], row[0]) == (["size", "member1"], "10")
    assert {"'=1+1", "'-x", "''x", 'b,"c"'} <= set(row)


def test_scores_are_printed_even_when_they_underflow(atms):
    assert atms.lines("-f", ADDER, "diagnoses", *FAULT, "--order", "probability")[0] == \
        "{ok(odd)}  0.00960596"
    names = [f"A{i}" for i in range(40)]
    text = " ".join(names) + " -> g; _EXTRA _MASS .0000000002 " + " ".join(names) + " _EXTRA"
    line = atms.run("-f", "-", "label", "g", "--order", "probability", stdin=text)
    assert line.endswith("}  1.09951e-388\n")


def test_writes_and_sessions(atms, daemon, client):
    atms.use(daemon).run("assume", "A", "-b", "--probability", "0.99")
    assert atms.lines("assumptions") == ["-b  probability 0.99", "A  probability 0.99"]
    assert atms.lines("justify", "p", "A", "-b", "--informant", "me") == ["1"]
    assert atms.lines("add", "p -> q", "--clause", "-q,r") == ["2", "3"]
    assert atms.lines("statements") == ["1: A -b -> p;  // me", "2: p -> q", "3: q -> r;"]
    for words in (["open", "s"], ["observe", "s", "-r"], ["next", "s"], ["observe", "s", "q", "r"]):
        atms.run("session", *words)
    assert atms.lines("session.info", "s") == ["scenario: {-r}", "observed: {q, r}"]
    assert atms.lines("diagnoses", "--session", "s") == ["{-b}", "{A}"]
    assert "revision" in atms.complaint("retract", "1", "--if-revision", "0", status=1)
    assert atms.lines("retract", "--informant", "me") == ["retracted: 1"]
    assert client.call("kb.info")["statements"] == 2


MISTAKES = [
    ("lable wet", 2, "did you mean label?"),
    ("kb lst", 2, "there are kb.create, kb.list"),
    ("label wet --timeout -1", 2, "--timeout takes"),
    ("closed_world", 2, "needs a policy"),
    ("call lable", 2, "label"),
    ("label wet --limt 1", 2, "did you mean --limit?"),
    ("label wet --prefer cardinalty", 2, "did you mean cardinality?"),
    ("label", 2, "usage: label GOAL"),
    ("label wet cold", 2, "cold is one argument too many"),
    ("label wet --limit many", 2, "whole number"),
    ("label wet --limit", 2, "needs a value"),
    ("label 'wet & & cold'", 2, "column 7"),
    ("call label '{goal: 1}'", 2, "not JSON"),
    ("retract", 2, "either ids or --informant"),
    ("justify Rain '->' wet", 2, "consequent first"),
    ("nogoods -f x.kb --connect y.sock", 1, "cannot read x.kb"),
    ("label wett", 0, "no symbol wett; did you mean wet?"),
    ("label Rain --given '!slipery,Sun'", 0, "did you mean !slippery?"),
    ("label Rain --given cld=0,Sun", 0, "did you mean cold=0?"),
    ("label Rain --given slippery=high,Sun", 0, "slippery is 0 or 1"),
    ("label wet --csv --json", 2, "--csv does not go with --json"),
    ("context Rian", 1, "did you mean Rain?"),
    ("nogoods --kb absent", 1, "absent"),
    ("nogoods --connect absent.sock", 1, "cannot connect to absent.sock"),
    ("ping --connect 127.0.0.1:1", 1, "needs a token"),
]


def test_mistakes_are_named(garden):
    for line, status, words in MISTAKES:
        assert words in garden.complaint(*shlex.split(line), status=status), line


def test_a_file_without_assumptions_gets_a_hint(atms):
    assert atms.lines("-f", "-", "diagnoses", stdin="p cnf 1 1\n1 0\n") == ["{}"]
    assert "--soft" in atms.said


def test_a_cut_short_answer_says_so(atms):
    for flags in ([], ["--stream"], ["--order", "size"]):
        assert len(atms.lines("-f", "-", "diagnoses", "--limit", "3", *flags, stdin=PAIRS,
                              status=3)) == 3
        assert "cut short after 3 sets" in atms.said
    assert atms.run("-f", "-", "why", stdin=PAIRS, status=3).count("contradiction") == 5
    assert atms.run("-f", "-", "why", "--limit", "40", stdin=PAIRS).count("contradiction") == 40
    atms.run("-f", "-", "diagnoses", "--set", "max_sets=5", stdin=PAIRS, status=3)
    assert "max_sets" in atms.said


def test_any_symbol_prints_safely_and_reads_back(atms, daemon, client):
    names = ["\x1b[2J", "a,b", "f(a,b)", "(on a b)", " x", '"', "{}", "é\u009b\u202e", "l\nm", ")("]
    client.call("add", assumptions=names, statements=[{"antecedents": names, "consequent": "g"}])
    label = atms.use(daemon).run("label", "g")
    assert "f(a,b), " in label and atms.lines("entails", "g", label.strip()) == ["entailed"]
    for words in (["label", "g"], ["label", "g", "--json"], ["statements"], ["why", "g"]):
        assert atms.run(*words).replace("\n", "").isprintable()
    assert atms.complaint("context", "\x1b[31m", status=1).strip().isprintable()


def test_why_shares_branches_and_survives_a_long_chain(atms):
    assert atms.lines("-f", "-", "why", "d", stdin="A -> a; a -> b; a -> c; b c -> d;") == [
        "{A}", "d  by 4: b c -> d;", "├─ b  by 2: a -> b;", "│  └─ a  by 1: A -> a;",
        "│     └─ A  (assumed)", "└─ c  by 3: a -> c;", "   └─ a  (see above)"]
    chain = "A -> n0;" + "".join(f"n{i} -> n{i + 1};" for i in range(3000))
    tree = atms.lines("-f", "-", "why", "n3000", stdin=chain)
    assert sum(" by " in line for line in tree) == 3001 and max(map(len, tree)) < 120


def test_watch_follows_other_clients(garden, client):
    watcher = garden.start("watch", "cold")
    assert watcher.stdout.readline() == "+ {Frost}\n"
    client.call("justify", antecedents=[], consequent="cold")
    assert [watcher.stdout.readline() for _ in range(2)] == ["- {Frost}\n", "+ {}\n"]
    watcher.send_signal(signal.SIGINT)
    assert watcher.wait() == 130


def test_a_context_moves_and_the_other_watches_follow(garden):
    lines = {"watch context Rain --prefix w": "watch 1|context: + wet",
             "watch.move 1 Rain Sun": "context: - wet|context: inconsistent",
             "watch.move 1 Sprinkler": "context: + wet",
             "watch supported --prefix s": "watch 2|supported: + slippery",
             "wet -> soggy;": "supported: + soggy",
             "watch label cold --order size --limit 1": "watch 3|cold: + {Frost}",
             "Rain Sprinkler -> cold;": None,
             "retract 3": "retracted: 1|cold: - {Frost}|cold: + {Rain, Sprinkler}"}
    assert "|".join(garden.lines(stdin="\n".join(lines))) == "|".join(filter(None, lines.values()))


def test_a_timeout_shows_the_best_set_yet_as_unproven(atms, daemon, client):
    add_costly_pigeons(client)
    words = "diagnoses", "--prefer", "cost", "--timeout", "1.5", "--progress"
    [line] = atms.use(daemon).lines(*words, status=3)
    pigeon, cost = re.fullmatch(r"Best so far, not proven best: {P(\d+)}  (\d+)", line).groups()
    assert int(cost) == 10 + int(pigeon)
    assert re.search(r"^atms: best \d+, bound \d+, [\d.]+ s$", atms.said, re.M)
    assert "no set scores better than" in atms.said and "cut short after 0 sets" in atms.said


@pytest.mark.parametrize("kind", ["tcp", "http"])
def test_addresses_with_a_token(atms, start_daemon, kind):
    daemon = start_daemon(**{kind: True})
    scheme = "http://" if kind == "http" else ""
    atms.env["ATMS_ADDRESS"] = scheme + "%s:%d" % getattr(daemon, kind)
    atms.env["ATMS_TOKEN"] = "not-the-token-0123456789"
    assert "token" in atms.complaint("ping", status=1)
    atms.run("kb.create", "é/1", "--token-file", daemon.token_file)
    atms.env["ATMS_TOKEN"] = daemon.token
    atms.run("load", GARDEN, "--kb", "é/1")
    for flags in ([], ["--stream"]):
        assert atms.lines("nogoods", "--kb", "é/1", *flags) == ["{Rain, Sun}"]


def test_https_checks_the_certificate(atms, start_daemon):
    daemon = start_daemon(http=True)
    own, other = (make_certificate(atms.home, name, "IP:127.0.0.1") for name in ("own", "other"))
    atms.env["ATMS_TOKEN"] = daemon.token
    with Proxy(daemon.http, own) as proxy:
        atms.env["ATMS_ADDRESS"] = f"https://{proxy.address}"
        for flags in [], ["--ca-file", other]:
            assert "cannot trust" in atms.complaint("load", GARDEN, *flags, status=1)
        assert proxy.requests == b""
        atms.run("load", GARDEN, "--ca-file", own)
        assert atms.lines("nogoods", "--ca-file", own) == ["{Rain, Sun}"]


def test_reconnect_repeats_a_write_once_and_follows_a_watch(atms, start_daemon):
    daemon = start_daemon(tcp=True)
    client = daemon.connect()
    client.call("assume", assumptions=["A", "B"])
    with Proxy(daemon.tcp) as proxy:
        atms.env.update(ATMS_ADDRESS=proxy.address, ATMS_TOKEN=daemon.token)
        proxy.lose_reply("justify")
        assert atms.lines("justify", "g", "A", "--reconnect", "30") == ["1"]
        assert client.call("kb.info")["statements"] == 1
        watcher = atms.start("watch", "g", "--reconnect", "30")
        assert watcher.stdout.readline() == "+ {A}\n"
        proxy.is_open = False
        proxy.cut()
        client.call("justify", antecedents=["B"], consequent="g")
        proxy.is_open = True
        assert watcher.stdout.readline() == "+ {B}\n"


def test_the_users_own_socket_is_found(garden, daemon):
    (garden.home / "atmsd.sock").symlink_to(daemon.path)
    garden.complaint("ping", "--connect", "absent.sock", status=1)
    del garden.env["ATMS_ADDRESS"]
    garden.env["XDG_RUNTIME_DIR"] = str(garden.home)
    assert garden.lines("nogoods") == ["{Rain, Sun}"]


def test_backup_takes_a_relative_path(garden):
    assert garden.lines("backup", "copy.db") == [str(garden.home / "copy.db")]
    assert (garden.home / "copy.db").read_bytes().startswith(b"SQLite format 3")


def test_a_full_disk_is_a_failure(garden):
    with open("/dev/full", "w") as full:
        process = garden.start("nogoods", stdout=full)
    assert "could not be written" in process.stderr.read() and process.wait() == 1
