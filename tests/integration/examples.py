"""Runs the examples of rpc.discover on the base that its description names."""
from workloads import add_lamp


def run_examples(client):
    """Yields each method's description, with the result of its example."""
    add_lamp(client)
    for method in client.call("rpc.discover")["methods"]:
        params = {entry["name"]: entry["value"] for entry in method["examples"][0]["params"]}
        if method["tags"][0]["name"] == "write":
            client.call("kb.create", kb="copy", durable=False, **{"from": "default"})
            yield method, client.call(method["name"], kb="copy", **params)
            client.call("kb.drop", kb="copy")
        else:
            yield method, client.call(method["name"], **params)
