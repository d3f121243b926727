// Places symbols and statements in layers. This is the only file that knows dagre.

import { symbolOf } from "./statement.js";

const ARROW_ROOM = 8;

// Half the width of each layer, by its rounded x.
function layersOf(boxes) {
  const layers = new Map();
  for (const { x, width } of boxes) {
    layers.set(Math.round(x), Math.max(layers.get(Math.round(x)) ?? 0, width / 2));
  }
  return layers;
}

// The level stretches {from, to, y} of an edge: out of its source, through layers, into its target.
function runsOf({ points, isOutput }, source, target, layers) {
  const way = Math.sign(target.x - source.x);
  const side = (x, sign) => x + sign * way * layers.get(Math.round(x));
  const crossings = points.slice(1, -1).filter(({ x }) => layers.has(Math.round(x)));
  return [
    { from: source.x + (way * source.width) / 2, to: side(source.x, 1), y: source.y },
    ...crossings.map(({ x, y }) => ({ from: side(x, -1), to: side(x, 1), y })),
    {
      from: side(target.x, -1) - (isOutput ? way * ARROW_ROOM : 0),
      to: target.x - (way * target.width) / 2,
      y: target.y,
    },
  ];
}

// `symbols` is a list of {symbol, width, height}, and `links` of {link, width, height}. Each gains
// an x and a y. Returns the size of the whole and the edges, as {link, literal, isOutput, runs}.
export function layOut(symbols, links) {
  if (!window.dagre) {
    throw new Error("This atmsd was built without python3-xstatic-dagre, so it draws no network.");
  }
  const graph = new window.dagre.graphlib.Graph({ multigraph: true });
  graph.setGraph({
    rankdir: "LR",
    nodesep: 14,
    edgesep: 9,
    ranksep: 38,
    marginx: 12,
    marginy: 12,
  });
  // dagre keeps nodes in plain objects, where a symbol such as __proto__ is no safe key.
  const keys = new Map(symbols.map((box, i) => [box.symbol, `s${i}`]));
  for (const box of symbols) graph.setNode(keys.get(box.symbol), box);
  const edges = [];
  links.forEach((box, i) => {
    graph.setNode(`l${i}`, box);
    for (const [side, isOutput] of [
      [box.link.inputs, false],
      [box.link.outputs, true],
    ]) {
      for (const literal of new Set(side)) {
        const edge = { link: box.link, literal, isOutput };
        const ends = [keys.get(symbolOf(literal)), `l${i}`];
        graph.setEdge(...(isOutput ? ends.reverse() : ends), edge, `e${edges.push(edge)}`);
      }
    }
  });
  if (!graph.nodeCount()) return { width: 0, height: 0, edges };
  window.dagre.layout(graph);
  const layers = layersOf([...symbols, ...links]);
  for (const ends of graph.edges()) {
    const edge = graph.edge(ends);
    edge.runs = runsOf(edge, graph.node(ends.v), graph.node(ends.w), layers);
  }
  return { width: graph.graph().width, height: graph.graph().height, edges };
}
