// Turns a neighbourhood into SVG.

import { counted, svg } from "./dom.js";
import { layOut } from "./layout.js";
import { isNegative, literalText, statementText, symbolOf } from "./statement.js";

const LONGEST_NAME = 30;
const ruler = document.createElement("canvas").getContext("2d");

function textWidth(text, size) {
  ruler.font = `600 ${size}px ${getComputedStyle(document.body).fontFamily}`;
  return Math.ceil(ruler.measureText(text).width);
}

function symbolBox(symbol, part) {
  const letters = [...symbol];
  const name =
    letters.length > LONGEST_NAME ? `${letters.slice(0, LONGEST_NAME).join("")}…` : symbol;
  const assumptions = part.assumptions.filter(({ literal }) => symbolOf(literal) === symbol);
  const hasMore = part.more.has(symbol);
  return {
    symbol,
    name,
    assumptions,
    hasMore,
    width: Math.max(textWidth(name, 13) + 20, 36),
    height: 28,
  };
}

function linkBox(link) {
  const name = link.omitted ? `${link.sign} +${link.omitted}` : link.sign;
  const height = name ? 22 : 9;
  return { link, name, width: name.length > 1 ? textWidth(name, 11) + 14 : height, height };
}

function rectangle({ width, height }, radius, attributes = {}, margin = 0) {
  return svg("rect", {
    x: -width / 2 - margin,
    y: -height / 2 - margin,
    rx: radius + margin,
    width: width + 2 * margin,
    height: height + 2 * margin,
    ...attributes,
  });
}

function describe({ symbol, assumptions, hasMore }) {
  const lines = assumptions.map(
    ({ literal, probability }) =>
      `assumption ${literalText(literal)}${probability == null ? "" : `, probability ${probability}`}`,
  );
  return [...(lines.length ? lines : [symbol]), ...(hasMore ? ["more lies beyond it"] : [])].join(
    "; ",
  );
}

function drawSymbol(box) {
  const radius = box.assumptions.length ? 4 : box.height / 2;
  return svg(
    "g",
    {
      class: box.assumptions.length ? "symbol assumption" : "symbol",
      role: "button",
      tabindex: -1,
      "data-key": box.symbol,
      transform: `translate(${box.x} ${box.y})`,
    },
    svg("title", {}, describe(box)),
    rectangle(box, radius, { class: "halo" }, 4),
    box.hasMore && rectangle(box, radius, { class: "behind", transform: "translate(3 4)" }),
    rectangle(box, radius, { class: "body" }),
    svg("text", {}, box.name),
    svg("circle", { class: "badge", cx: box.width / 2 - 1, cy: 1 - box.height / 2, r: 4.5 }),
  );
}

function drawLink(box) {
  const { statement, sign, omitted } = box.link;
  const title = [
    `statement ${statement.id}: ${statementText(statement)}`,
    statement.informant,
    omitted && `${counted(omitted, "literal")} not drawn`,
  ]
    .filter(Boolean)
    .join("\n");
  const usual = sign.endsWith("⊥") ? "contradiction" : box.name ? "signed" : "plain";
  const kind = statement.priors ? "choice" : usual;
  return svg(
    "g",
    { class: `link ${kind}`, transform: `translate(${box.x} ${box.y})` },
    svg("title", {}, title),
    rectangle(box, box.height / 2),
    svg("text", {}, box.name),
  );
}

// Straight within a layer, and bending only in the gaps between layers, where it can hit no box.
function curve(runs) {
  return runs
    .map(({ from, to, y }, i) => {
      if (i === 0) return `M${from} ${y}H${to}`;
      const before = runs[i - 1];
      const middle = (before.to + from) / 2;
      return `C${middle} ${before.y} ${middle} ${y} ${from} ${y}H${to}`;
    })
    .join("");
}

function drawEdge({ literal, isOutput, runs }) {
  const classes = ["edge", isOutput && "output", isNegative(literal) && "negated"];
  return svg("path", { class: classes.filter(Boolean).join(" "), d: curve(runs) });
}

// Returns {width, height, symbols, links, edges}. Each entry of the three lists has its `node`.
export function draw(part) {
  const symbols = part.symbols.map((symbol) => symbolBox(symbol, part));
  const links = part.links.map(linkBox);
  const { width, height, edges } = layOut(symbols, links);
  for (const box of symbols) box.node = drawSymbol(box);
  for (const box of links) box.node = drawLink(box);
  for (const edge of edges) edge.node = drawEdge(edge);
  return { width, height, symbols, links, edges };
}
