// Literals and statements: their parts, and how they read.

export const isNegative = (literal) => literal.startsWith("-");
export const symbolOf = (literal) => (isNegative(literal) ? literal.slice(1) : literal);
export const negate = (literal) => (isNegative(literal) ? literal.slice(1) : `-${literal}`);
export const literalText = (literal) => (isNegative(literal) ? `¬${literal.slice(1)}` : literal);

const NAME = /"(?:[^"\\]|\\.)*"|[\p{L}\p{M}\p{N}_.]+/gu;
const isConstant = (word) => word === "true" || word === "false";

function namesIn(formula) {
  const words = (formula.match(NAME) ?? []).filter((word) => !isConstant(word));
  return words.map((word) => (word.startsWith('"') ? JSON.parse(word) : word));
}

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
function gateOf({ formula, head }) {
  const shape = formula.replace(NAME, (word) => (isConstant(word) ? "c" : "n")).replace(/\s/g, "");
  const inputs = /^n->\(n<->(.*)\)$/.exec(shape)?.[1].replace(/^\((.*)\)$/, "$1");
  if (!inputs || namesIn(formula)[1] !== head) return undefined;
  return GATES.find(([pattern]) => pattern.test(inputs))?.[1];
}

// The literals that lead into a statement and out of it, and the sign that it is drawn with.
export function sidesOf(statement) {
  if ("formula" in statement) {
    const inputs = [...new Set(namesIn(statement.formula))].filter(
      (name) => name !== statement.head,
    );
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
  return { inputs, outputs, sign: ["⊥", ""][outputs.length] ?? "∨" };
}

export function statementText(statement) {
  const { inputs, outputs } = sidesOf(statement);
  const from = inputs.map(literalText).join(" ∧ ");
  const to = outputs.map(literalText).join(" ∨ ") || "⊥";
  const text = statement.formula ?? (from ? `${from} → ${to}` : to);
  return text.length > 300 ? `${text.slice(0, 300)}…` : text;
}
