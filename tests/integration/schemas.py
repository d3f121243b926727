"""Holds the daemon's messages to the schemas of its own rpc.discover."""
import functools

import fastjsonschema

MOST_ITEMS_CHECKED = 20
ADVICE = "a result's fields are in protocol/fields.c, and its method's row in protocol/methods.c"


def closed(schema):
    """The same schema, but refusing fields that it does not name, which clients must not."""
    if isinstance(schema, list):
        return [closed(item) for item in schema]
    if not isinstance(schema, dict):
        return schema
    only_extensions = {"additionalProperties": False, "patternProperties": {"^x-": {}}}
    shut = only_extensions if "properties" in schema else {}
    return {**{key: closed(value) for key, value in schema.items()}, **shut}


def sample(value):
    """The value with only the ends of each long list."""
    if isinstance(value, dict):
        return {key: sample(item) for key, item in value.items()}
    if not isinstance(value, list):
        return value
    half = MOST_ITEMS_CHECKED // 2
    ends = value[:half] + value[-half:] if len(value) > MOST_ITEMS_CHECKED else value
    return [sample(item) for item in ends]


def schema_of_parameters(method):
    return {"type": "object",
            "properties": {p["name"]: p["schema"] for p in method["params"]},
            "required": [p["name"] for p in method["params"] if p["required"]]}


class Schemas:
    def __init__(self, document):
        self.errors = document["components"]["errors"]
        self.methods = {method["name"]: method for method in document["methods"]}
        self.schemas = {
            "an error": document["components"]["schemas"]["error"],
            **{name: method["result"]["schema"] for name, method in self.methods.items()},
            **{row["name"]: schema_of_parameters(row) for row in document["x-notifications"]}}
        self.validator = functools.cache(
            lambda name: fastjsonschema.compile(closed(self.schemas[name]), use_default=False))

    def validate(self, name, value):
        assert name in self.schemas, f"rpc.discover does not describe {name}"
        value = sample(value)
        try:
            self.validator(name)(value)
        except fastjsonschema.JsonSchemaValueException as fault:
            raise AssertionError(f"{name} is not as rpc.discover says: {fault.message}, in "
                                 f"{str(value)[:500]}; {ADVICE}") from None

    def check_error(self, error, method):
        self.validate("an error", error)
        kind = error["data"]["kind"]
        assert error["code"] == self.errors[kind]["code"], error
        if method in self.methods:
            assert {"$ref": f"#/components/errors/{kind}"} in self.methods[method]["errors"], (
                f"{method} does not list the error {kind}; see protocol/discover.c")

    def check(self, message, methods):
        """`methods` has the method of each request whose id is known."""
        if isinstance(message, list):
            for part in message:
                self.check(part, methods)
        elif "method" in message:
            self.validate(message["method"], message["params"])
        elif "error" in message:
            self.check_error(message["error"], methods.get(message["id"]))
        elif message["id"] in methods:
            self.validate(methods[message["id"]], message["result"])
