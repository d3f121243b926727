/* JSON Schemas as string constants, for the tables of parameters and of result fields. Generators
 * name a type by its title, so no two different schemas may share one. */
#ifndef PROTOCOL_SCHEMAS_H
#define PROTOCOL_SCHEMAS_H

// clang-format off
#define JSON(...) #__VA_ARGS__
#define LIST_OF(items) "{\"type\":\"array\",\"items\":" items "}"
#define FIELD(name, schema) "\"" #name "\":" schema
#define ONE_OF(title, choices) "{\"title\":\"" #title "\",\"oneOf\":[" choices "]}"

/* An object in a request, which may have no other fields; and one in a reply, which may gain some. */
#define OBJECT(fields, required) \
    "{\"type\":\"object\",\"additionalProperties\":false,\"properties\":{" fields "}," \
    "\"required\":[" required "]}"
#define RECORD(title, fields, required) \
    "{\"title\":\"" #title "\",\"type\":\"object\",\"properties\":{" fields "}," \
    "\"required\":[" required "]}"
#define ONLY(name, schema) OBJECT(FIELD(name, schema), "\"" #name "\"")

#define TEXT JSON({"type":"string"})
#define WHOLE JSON({"type":"integer","minimum":0})
#define FROM_ONE JSON({"type":"integer","minimum":1})
#define CHANCE JSON({"type":"number","minimum":0,"maximum":1})
#define COST JSON({"type":["number","string"],"minimum":0,"pattern":"^[0-9]+$"})
#define REQUEST_ID JSON({"type":["number","string"]})
#define SYMBOL JSON({"title":"symbol","type":"string","pattern":"^[^-]","maxLength":1024})
#define LITERAL JSON({"title":"literal","type":"string","minLength":1})
#define LITERALS LIST_OF(LITERAL)
#define CONSEQUENT JSON({"title":"consequent","type":["string","null"]})
#define GOAL ONE_OF(goal, \
    LITERAL "," ONLY(clause, LITERALS) "," ONLY(cube, LITERALS) "," ONLY(formula, TEXT))
#define OTHERS JSON({"type":"string","enum":["ignored","trusted"],"default":"ignored"})
#define FOCUS \
    "{\"title\":\"focus\",\"type\":\"object\",\"additionalProperties\":false,\"properties\":{" \
    FIELD(symbols, LIST_OF(SYMBOL)) "," FIELD(assumptions, LITERALS) "," FIELD(others, OTHERS) "}}"

#define JUSTIFICATION_FIELDS \
    FIELD(antecedents, LITERALS) "," FIELD(consequent, CONSEQUENT) "," FIELD(at_least, WHOLE)
#define FORMULA_FIELDS FIELD(formula, TEXT) "," FIELD(head, SYMBOL)
#define CHOICE_FIELDS \
    FIELD(one_of, LITERALS) "," FIELD(name, SYMBOL) "," FIELD(priors, LIST_OF(CHANCE))
#define ASSUMPTION_FIELDS \
    FIELD(literal, LITERAL) "," FIELD(probability, CHANCE) "," FIELD(cost, COST) "," \
    FIELD(level, FROM_ONE)
// clang-format on

#endif
