// Trees in SVG: as textbooks draw an FP-tree, and as the paper draws its automaton.
// A tree is a list of {parent, item, count} in preorder. `lookOf` gives a node's classes.
// A drawing calls the items by `names`, and has only the nodes that `isDrawn` accepts.

const FONT_SIZE = 14;
const ruler = document.createElement("canvas").getContext("2d");
ruler.font = `700 ${FONT_SIZE}px ${getComputedStyle(document.body).fontFamily}`;

const widthOf = (text) => ruler.measureText(text).width;
const childrenOf = (tree, node) => [...tree.keys()].filter((each) => tree[each].parent === node);
const nodesFor = (tree, item) => [...tree.keys()].filter((node) => tree[node].item === item);
const pathTo = (tree, node) => (node < 0 ? [] : [...pathTo(tree, tree[node].parent), node]);

// A picture that fills its frame, but whose type stays between the page's least and 1.4 times that.
function canvas(label, width, height, ...children) {
  const picture = svg("svg", { class: "drawing", viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": label }, children);
  picture.style.setProperty("--width", width / FONT_SIZE);
  picture.style.setProperty("--height", height / FONT_SIZE);
  return picture;
}

// The centre of each node along the leaves, given the room that each needs. The root's span is all.
function spread(tree, sizes) {
  const spans = [...sizes];
  const below = (node) => childrenOf(tree, node).reduce((sum, child) => sum + spans[child], 0);
  for (let node = tree.length - 1; node >= 0; node--) spans[node] = Math.max(sizes[node], below(node));
  const centres = [spans[0] / 2];
  for (const node of tree.keys()) {
    let edge = centres[node] - below(node) / 2;
    for (const child of childrenOf(tree, node)) {
      centres[child] = edge + spans[child] / 2;
      edge += spans[child];
    }
  }
  return { centres, span: spans[0] };
}

const BOX_HEIGHT = 22;
const LEVEL_HEIGHT = 30;
const rowAt = (row) => BOX_HEIGHT / 2 + 2 + row * LEVEL_HEIGHT;

function box(look, { x, y, width }, text) {
  return svg("g", { class: look },
    svg("rect", { x: x - width / 2, y: y - BOX_HEIGHT / 2, width, height: BOX_HEIGHT, rx: 6 }),
    svg("text", { x, y }, text));
}

// The root at the top, and item:count in each node. Given `counts`, the tree as it was with those.
// Given a `header`, a list of items, each item's nodes stand in the row of its entry in the header
// table. Node links then run straight, and never pass behind another item. One item's may be `lit`.
function drawTree(tree, lookOf, { names, isDrawn, counts = tree.map((node) => node.count), header, lit }) {
  const label = (node, count) => (node ? `${names[tree[node].item]}:${count}` : say("null", `ε:${count}`));
  const widths = tree.map(({ count }, node) => widthOf(label(node, count)) + 6);
  const { centres, span } = spread(tree, widths.map((width, node) => (isDrawn(node) ? width + (header ? 18 : 5) : 0)));
  const rowOf = (node) => (header ? header.indexOf(tree[node].item) + 1 : pathTo(tree, node).length - 1);
  const places = tree.map((_, node) => ({ x: centres[node], y: rowAt(rowOf(node)), width: widths[node] }));
  const shown = [...tree.keys()].filter((node) => !node || (counts[node] && isDrawn(node)));
  const edges = shown.slice(1).map((node) => {
    const [from, to] = [places[tree[node].parent], places[node]];
    const path = `M${from.x},${from.y + BOX_HEIGHT / 2} L${to.x},${from.y + LEVEL_HEIGHT - BOX_HEIGHT / 2} V${to.y}`;
    return svg("path", { class: `line ${lookOf(node)}`, d: path });
  });
  const entries = (header ?? []).map((item) => ({
    text: `${names[item]}:${nodesFor(tree, item).reduce((sum, node) => sum + tree[node].count, 0)}`,
    chain: nodesFor(tree, item).filter((node) => shown.includes(node)).map((node) => places[node]),
    look: looks({ lit: item === lit }),
  }));
  const { left, table } = header ? headerTable(entries) : { left: 0 };
  const nodes = shown.map((node) => box(`node ${lookOf(node)}`, places[node], label(node, counts[node])));
  const height = Math.max(rowAt(header?.length ?? 0), ...places.filter((_, node) => isDrawn(node)).map((place) => place.y)) + BOX_HEIGHT / 2 + 2;
  return canvas("A tree", left + span, height, svg("g", { transform: `translate(${left})` }, table, edges, nodes));
}

// The header table and its node links. It stands before the tree, and takes the room `left`.
function headerTable(entries) {
  const width = Math.max(...[...entries.map(({ text }) => text), "header"].map(widthOf)) + 8;
  const x = -width / 2 - 16;
  const rows = entries.map(({ text, chain, look }, row) => {
    const stops = [{ x, y: rowAt(row + 1), width }, ...chain];
    const links = chain.map((to, n) => {
      const [start, tip] = [stops[n].x + stops[n].width / 2, to.x - to.width / 2];
      return svg("g", { class: `node-link ${look}` }, arrow(`M${start},${to.y} H${tip - 4}`, tip, to.y, 0));
    });
    return [links, box(`entry ${look}`, stops[0], text)];
  });
  return { left: width + 18, table: [svg("text", { x, y: rowAt(0) }, "header"), rows] };
}

function arrow(path, x, y, angle) {
  const head = svg("path", { class: "head", d: "M0,0 L-7,-3.5 L-7,3.5 Z", transform: `translate(${x},${y}) rotate(${angle})` });
  return [svg("path", { class: "line", d: path }), head];
}

// The PWA as in Figure 1: numbered states, a letter on each transition, γ on an arrow out.
function drawAutomaton(tree, lookOf, { names, isDrawn }) {
  const radius = 14;
  const { centres, span } = spread(tree, tree.map((_, state) => (isDrawn(state) ? 62 : 0)));
  const labels = tree.map(({ item }, state) => (state ? names[item] : ""));
  const depths = tree.map((_, state) => pathTo(tree, state).length - 1);
  const columns = [radius + 18];
  for (let depth = 1; depths.includes(depth); depth++) {
    const widest = Math.max(...labels.filter((_, state) => depths[state] === depth).map(widthOf));
    columns.push(columns.at(-1) + 2 * radius + widest + 34);
  }
  const centre = (state) => [columns[depths[state]], centres[state] - 8];
  const states = tree.map(({ parent, count }, state) => {
    if (!isDrawn(state)) return false;
    const [x, y] = centre(state);
    const [from, level] = state ? centre(parent) : [-radius, y];
    const [start, tip] = [from + radius, x - radius];
    const path = state ? `M${start},${level} C${start + 16},${level} ${start + 4},${y} ${start + 20},${y}` : `M0,${y}`;
    return svg("g", { class: `state ${lookOf(state)}` },
      svg("g", { class: "transition" },
        arrow(`${path} H${tip - 4}`, tip, y, 0),
        svg("text", { x: (start + tip + 12) / 2, y: y - 12 }, labels[state])),
      svg("g", { class: "final" }, childrenOf(tree, state).some(isDrawn)
        ? [arrow(`M${x},${y + radius} v8`, x, y + radius + 12, 90), svg("text", { x, y: y + radius + 21 }, count)]
        : [arrow(`M${x + radius},${y} h10`, x + radius + 14, y, 0), svg("text", { x: x + radius + 26, y }, count)]),
      svg("circle", { cx: x, cy: y, r: radius }),
      svg("text", { class: "number", x, y }, state));
  });
  return canvas("The automaton", columns.at(-1) + radius + 38, span + 6, states);
}

// A captioned tree, which `draw` draws with the `options`. If it does not fit its frame, it first
// takes labels for names, then loses the branches with no marked node, and at last keeps only those
// nodes. The marked nodes are the lit ones, or if there are none the sources.
function treeFigure(caption, tree, lookOf, options = {}, draw = drawTree) {
  const having = (look) => [...tree.keys()].filter((node) => node && lookOf(node).split(" ").includes(look));
  const look = having("lit").length ? "lit" : "source";
  const marked = having(look);
  const inUse = new Set(marked.flatMap((node) => pathTo(tree, node)));
  const drawing = (names, isDrawn) => draw(tree, lookOf, { ...options, names, isDrawn });
  const chip = (node) => html(`span.chip.node.${look}`, `${lesson.labels[tree[node].item]}:${options.counts?.[node] ?? tree[node].count}`);
  const whole = [() => drawing(lesson.items, () => true), () => drawing(lesson.labels, () => true)];
  const parts = [
    () => noted("Other branches are left out.", drawing(lesson.labels, (node) => inUse.has(node))),
    () => noted("The rest of the tree does not fit here.", html("p.chips", marked.map(chip))),
  ];
  const hasParts = marked.length && (look === "lit" || marked.length + 1 < tree.length);
  return fittedFigure(caption, tree.slice(1).map(({ item }) => item), hasParts ? [...whole, ...parts] : whole);
}

// The looks of a tree whose `lit` nodes are reached from its `sources`, or else from its root.
function reached(tree, lit, sources = []) {
  const below = (path) => path.slice(path.findLastIndex((node) => sources.includes(node)) + 1);
  const walked = lit.flatMap((node) => below(pathTo(tree, node)));
  return (node) => looks({ lit: lit.includes(node), source: sources.includes(node), walked: node > 0 && walked.includes(node) });
}
