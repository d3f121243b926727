// How an environment leads to a goal, or to the contradiction, step by step.

import { counted, html, quiet } from "./dom.js";
import { call } from "./rpc.js";
import { chip, chips, truthChip } from "./sets.js";
import { scope, state } from "./state.js";
import { statementText } from "./statement.js";

const MOST_STEPS = 100;

function source(statement) {
  const informant = statement.informant ? ` · ${statement.informant}` : "";
  return html("div", { class: "source" }, html("code", {}, statementText(statement)), informant);
}

function stepItem({ literal, statement, from }, statements, environment) {
  const member = (one) => chip(one, environment.has(one) ? "assumption" : "");
  return html(
    "li",
    {},
    literal ? truthChip(literal) : html("span", { class: "chip clash" }, "contradiction"),
    from.length ? [" from ", chips(from, member)] : " always holds",
    statements.has(statement) && source(statements.get(statement)),
  );
}

function listing(explanation, statements, environment) {
  const { steps, statements: ids } = explanation;
  if (!explanation.entailed) return quiet("It no longer follows.");
  if (!ids.length) return quiet("It needs no statement: it is assumed, or was read.");
  const all = steps?.length ? steps : ids;
  const skipped = Math.max(all.length - MOST_STEPS, 0);
  const item = steps?.length
    ? (step) => stepItem(step, statements, environment)
    : (id) => html("li", {}, statements.has(id) ? source(statements.get(id)) : `statement ${id}`);
  return [
    !steps?.length && quiet("It follows from these together, by cases and not in single steps."),
    skipped > 0 && quiet(`The last ${MOST_STEPS} of ${counted(all.length, "step")}.`),
    html("ol", { class: "steps", start: skipped + 1 }, all.slice(skipped).map(item)),
  ];
}

// `explain` sees only the present readings, but a nogood may come from an earlier test vector.
async function explain(goal, environment, signal) {
  const { focus, scenarios = [] } = state.session ?? {};
  const present = await call("explain", { ...scope(), goal, environment }, signal);
  for (const [i, given] of present.entailed || goal ? [] : scenarios.entries()) {
    const earlier = await call(
      "explain",
      { kb: state.kb, focus: focus ?? undefined, given, environment },
      signal,
    );
    if (earlier.entailed) return { ...earlier, vector: i + 1 };
  }
  return present;
}

// With no goal it derives the contradiction. Returns {nodes, marks}.
export async function derive(goal, environment, signal) {
  const explanation = await explain(goal, environment, signal);
  const steps = explanation.steps ?? [];
  const shown = steps.length ? steps.map((step) => step.statement) : (explanation.statements ?? []);
  const ids = [...new Set(shown.slice(-MOST_STEPS))];
  const { statements } = await call("statements", { kb: state.kb, ids }, signal);
  const byNumber = new Map(statements.map((statement) => [statement.id, statement]));
  const derived = steps.flatMap((step) => [step.literal, ...step.from]);
  return {
    nodes: html(
      "div",
      { class: "derivation" },
      html("h3", {}, "Derivation", explanation.vector && `, in test vector ${explanation.vector}`),
      listing(explanation, byNumber, new Set(environment)),
    ),
    marks: {
      literals: new Set([...environment, ...derived, goal].filter(Boolean)),
      statements: new Set(explanation.statements),
      clash: new Set(goal ? [] : environment),
    },
  };
}
