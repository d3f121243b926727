// Places symbols and statements in layers. This is the only file that knows dagre.

import { symbolOf } from "./statement.js";

// `symbols` is a list of {symbol, width, height}, and `links` of {link, width, height}. Each gains
// an x and a y. Returns the size of the whole and the edges, as {link, literal, isOutput, points}.
export function layOut(symbols, links) {
  if (!window.dagre) {
    throw new Error("This atmsd was built without python3-xstatic-dagre, so it draws no network.");
  }
  const graph = new window.dagre.graphlib.Graph({ multigraph: true });
  graph.setGraph({ rankdir: "LR", nodesep: 20, edgesep: 14, ranksep: 30, marginx: 12, marginy: 12 });
  // dagre keeps nodes in plain objects, where a symbol such as __proto__ is no safe key.
  const keys = new Map(symbols.map((box, i) => [box.symbol, `s${i}`]));
  for (const box of symbols) graph.setNode(keys.get(box.symbol), box);
  const edges = [];
  links.forEach((box, i) => {
    graph.setNode(`l${i}`, box);
    for (const [side, isOutput] of [[box.link.inputs, false], [box.link.outputs, true]]) {
      for (const literal of new Set(side)) {
        const edge = { link: box.link, literal, isOutput };
        const ends = [keys.get(symbolOf(literal)), `l${i}`];
        graph.setEdge(...(isOutput ? ends.reverse() : ends), edge, `e${edges.push(edge)}`);
      }
    }
  });
  if (!graph.nodeCount()) return { width: 0, height: 0, edges };
  window.dagre.layout(graph);
  return { width: graph.graph().width, height: graph.graph().height, edges };
}
