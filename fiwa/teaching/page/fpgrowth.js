// FP-Growth as textbooks tell it: count the items, build the FP-tree a transaction at a time,
// then for each suffix read off its pattern base, count in that, and build its conditional tree.

function fpGrowthFrames(run) {
  const insertions = run.insertions.map(({ items, counts }, n) => {
    const before = run.insertions[n - 1]?.counts ?? [];
    return {
      kind: "insert", visit: run.visits[0], transaction: n, items, counts,
      path: [...counts.keys()].filter((node) => node && counts[node] > (before[node] ?? 0)),
      question: `How many new nodes does ${say("", "transaction ")}${lesson.transactions[n].id} add to the tree?`,
      choices: [...Array(items.length + 1).keys()],
      answer: counts.filter((count, node) => node && count && !before[node]).length,
    };
  });
  return run.visits.flatMap((visit, number) => {
    const counted = run.steps.filter((step) => step.visit === number).map((step) => ({ ...stepFrame(run, step), kind: "count", visit }));
    if (!number) return [...counted, ...insertions];
    return [
      { kind: "base", visit, question: `What is the conditional pattern base of ${visit.name}?` },
      ...counted,
      { kind: "tree", visit, question: `What is the conditional FP-tree of ${visit.name}?` },
    ];
  });
}

function tellFpGrowth(run, { kind, visit, step, transaction, items, answer }) {
  const told = (title, text) => [headline(title), prose("working", text)];
  if (kind === "count") return tellStep(run, step);
  if (kind === "insert") {
    const growth = `${answer} new, and ${items.length - answer} shared with earlier transactions`;
    return told(`Insert ${say("", "transaction ")}${lesson.transactions[transaction].id}`,
      items.length ? `Its frequent items, in order, are the path ${spell(items)}. Nodes: ${growth}.` : "It has no frequent item.");
  }
  if (kind === "base") {
    const item = lesson.items[stepFor(run, visit.itemset).item];
    return told(say(`The conditional pattern base of ${visit.name}`, `The right derivative by ${visit.name}`),
      `Follow the node links of ${item}, and take the path above each node with that node’s count.`);
  }
  return told(`Build ${treeName(visit)}`, visit.tree
    ? "Drop the infrequent items from the base, and insert its paths."
    : "No item of the base is frequent, so the tree is empty.");
}

// A visit's tree with its header table, the node links of `item` lit.
function headedTree(run, visit, lookOf, item, counts) {
  const header = run.order.filter((each) => nodesFor(visit.tree, each).length);
  return treeFigure(`${treeName(visit)}, with its header table and node links`, visit.tree, lookOf, { counts, header, lit: item });
}

// On the left the tree that is being built or read, and on the right what is read from it.
function fpGrowthFigures(run, { done, now, asked }) {
  const { visit } = now ?? asked ?? done.at(-1) ?? {};
  const has = (kind) => done.some((frame) => frame.visit === visit && frame.kind === kind);
  if (!visit?.itemset) {
    const counts = done.findLast((frame) => frame.kind === "insert")?.counts;
    const lookOf = (node) => looks({ lit: now?.path?.includes(node), walked: now?.path?.includes(node) });
    if (counts) return headedTree(run, visit, lookOf, null, counts);
    const rows = stepsIn(done).reverse().map((step) => [step === now?.step ? "lit" : step.outcome, lesson.items[step.item], step.count]);
    return figure("The first scan counts the items", table(["Item", say("Count", "Support")], rows));
  }
  const { item, visit: number } = stepFor(run, visit.itemset);
  const parent = run.visits[number];
  const base = has("base") && baseFigure(visit, now?.step?.item);
  const tree = has("tree") && visit.tree && treeFigure(treeName(visit), visit.tree, () => "");
  subjectIf(now && now.kind !== "base", tree || base);
  return [
    headedTree(run, parent, reached(parent.tree, has("base") ? nodesFor(parent.tree, item) : []), item),
    html("div.column", base, tree),
  ];
}

// A row for each item, with all the patterns that end in it. Its cells fill as the run goes.
function suffixTable(run, { done, now }) {
  const isDone = (kind, visit) => done.some((frame) => frame.kind === kind && frame.visit === visit);
  const lastItem = (itemset) => run.order.findLast((item) => lesson.itemsets[itemset].items.includes(item));
  const found = stepsIn(done).filter((step) => step.outcome === "frequent" && step.visit);
  const rows = run.visits.filter((visit) => sizeOf(visit.itemset) === 1 && isDone("base", visit)).map((visit) => {
    const item = lastItem(visit.itemset);
    const patterns = found.filter((step) => lastItem(step.itemset) === item);
    return [
      looks({ source: now && lastItem(now.visit.itemset) === item }),
      lesson.items[item],
      series(visit.base.map((path) => path.name)),
      isDone("tree", visit) && series(visit.tree ? visit.branches : ["empty"]),
      series(patterns.map(({ name, count }) => say(`${name.slice(0, -1)}: ${count}}`, `${name}:${count}`))),
    ];
  });
  const headings = say(
    ["Item", "Conditional pattern base", "Conditional FP-tree", "Frequent patterns"],
    ["Letter", "Right derivative", "Its PWA", "Frequent words"]);
  return rows.length > 0 && html("div.frame.suffixes", table(headings, rows));
}

const MAX_ROWS = 12; // A taller FP-tree scrolls in its frame.

function fpGrowthView(run) {
  const items = run.steps.filter((step) => !step.visit && step.outcome === "frequent");
  const draw = (moment) => html("section.panel.run", { style: `--rows: ${Math.min(items.length + 1, MAX_ROWS)}` }, runHeading(run),
    moment.now ? story(moment, (now) => tellFpGrowth(run, now)) : runStory(run, moment),
    html("div.columns", fpGrowthFigures(run, moment)),
    suffixTable(run, moment));
  return { title: run.title, frames: fpGrowthFrames(run), draw, closing: runClosing(run) };
}
