// Colours the drawing from `state`. The open tab's `marks` may hold any of:
//   literals   a Set of those that hold
//   clash      a Set of the assumptions to blame
//   statements a Set of the ids of a derivation; all else then fades
//   flow       true to light each statement whose literals all hold
//   probed     a Set of the values of what to measure next

import { negate, symbolOf } from "./statement.js";

const NONE = new Set();

function setClasses(node, classes) {
  for (const [name, isOn] of Object.entries(classes)) node.classList.toggle(name, Boolean(isOn));
}

function focusTests(focus) {
  const symbols = focus?.symbols && new Set(focus.symbols);
  const assumptions = focus?.assumptions && new Set(focus.assumptions);
  const hasSymbol = (box) =>
    assumptions && box.assumptions.length
      ? box.assumptions.some(({ literal }) => assumptions.has(literal))
      : symbols?.has(box.symbol);
  const hasLink = (link) => symbols && link.inputs.every((one) => symbols.has(symbolOf(one)));
  // Each gives undefined where the focus says nothing.
  return { hasSymbol, hasLink };
}

export function paint(drawing, { marks, suspects, selected, session }) {
  const { literals = NONE, clash = NONE, statements, flow, probed = NONE } = marks;
  const { hasSymbol, hasLink } = focusTests(session?.focus);
  const isLit = (link) =>
    statements
      ? statements.has(link.statement.id)
      : flow &&
        link.outputs.length &&
        [...link.inputs, ...link.outputs].every((one) => literals.has(one));
  const used = new Set(drawing.links.flatMap(({ link }) => (isLit(link) ? [...link.symbols] : [])));

  for (const box of drawing.symbols) {
    const { symbol, node } = box;
    const isIn = (set) => set.has(symbol) || set.has(negate(symbol));
    setClasses(node, {
      holds: literals.has(symbol),
      fails: literals.has(negate(symbol)),
      clash: isIn(clash),
      suspect: isIn(suspects),
      selected: symbol === selected,
      probe: isIn(probed),
      faded: statements && !used.has(symbol) && !isIn(literals),
      inside: hasSymbol(box),
      outside: hasSymbol(box) === false,
    });
  }
  for (const { link, node } of [...drawing.links, ...drawing.edges]) {
    setClasses(node, {
      lit: isLit(link),
      clash: isLit(link) && clash.size,
      faded: statements && !isLit(link),
      outside: hasLink(link) === false,
    });
  }
}
