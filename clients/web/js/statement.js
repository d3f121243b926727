// Literals and statements: their parts, and how they read.

export const isNegative = (literal) => literal.startsWith("-");
export const symbolOf = (literal) => (isNegative(literal) ? literal.slice(1) : literal);
export const negate = (literal) => (isNegative(literal) ? literal.slice(1) : `-${literal}`);
export const literalText = (literal) => (isNegative(literal) ? `¬${literal.slice(1)}` : literal);

const NAME = /"(?:[^"\\]|\\.)*"|[\p{L}\p{M}\p{N}_.]+/gu;
const isConstant = (word) => word === "true" || word === "false";

const GATES = [
  [/^n(&n)+$/, "and"],
  [/^n(\|n)+$/, "or"],
  [/^n(\^n)+$/, "xor"],
  [/^!n$/, "not"],
  [/^n$/, "buf"],
  [/^!\(n(&n)+\)$/, "nand"],
  [/^!\(n(\|n)+\)$/, "nor"],
  [/^!\(n(\^n)+\)$/, "xnor"],
];

// The name of the gate, for a formula of the shape `ok -> (head <-> inputs)`.
function gateOf({ formula, head, symbols }) {
  const shape = formula.replace(NAME, (word) => (isConstant(word) ? "c" : "n")).replace(/\s/g, "");
  const inputs = /^n->\(n<->(.*)\)$/.exec(shape)?.[1].replace(/^\((.*)\)$/, "$1");
  if (!inputs || symbols[1] !== head) return undefined;
  return GATES.find(([pattern]) => pattern.test(inputs))?.[1];
}

// The literals that lead into a statement and out of it, and the sign that it is drawn with. A
// formula must have been listed `with_symbols`.
export function sidesOf(statement) {
  if (statement.one_of) return { inputs: [], outputs: statement.one_of, sign: "one of" };
  if ("formula" in statement) {
    const inputs = statement.symbols.filter((name) => name !== statement.head);
    return {
      inputs,
      outputs: statement.head ? [statement.head] : [],
      sign: gateOf(statement) ?? "ƒ",
    };
  }
  const inputs = statement.antecedents ?? statement.clause?.filter(isNegative).map(negate) ?? [];
  const outputs =
    statement.clause?.filter((literal) => !isNegative(literal)) ??
    (statement.consequent ? [statement.consequent] : []);
  const sign = ["⊥", ""][outputs.length] ?? "∨";
  return {
    inputs,
    outputs,
    sign: "at_least" in statement ? `≥${statement.at_least}${sign}` : sign,
  };
}

function choiceText({ one_of: values, name, priors }) {
  const listed = values.map((one, i) => literalText(one) + (priors ? ` ${priors[i]}` : ""));
  return `${name ? `${name}: ` : ""}one of ${listed.join(", ")}`;
}

function ruleText(statement) {
  const { inputs, outputs } = sidesOf(statement);
  const from =
    "at_least" in statement
      ? `at least ${statement.at_least} of ${inputs.map(literalText).join(", ")}`
      : inputs.map(literalText).join(" ∧ ");
  const to = outputs.map(literalText).join(" ∨ ") || "⊥";
  return from ? `${from} → ${to}` : to;
}

export function statementText(statement) {
  const text = statement.formula ?? (statement.one_of ? choiceText : ruleText)(statement);
  return text.length > 300 ? `${text.slice(0, 300)}…` : text;
}
