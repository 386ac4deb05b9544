// Small figures of what is in hand at a step: each algorithm's state, and the data.

const stateOf = (run, itemset) => (itemset ? stepFor(run, itemset).state : run.start);
const sourceOf = (run, step) => run.visits[step.visit].itemset;

// Apriori's join, over the candidate's other subsets. Those that are not frequent prune it.
function sketchJoin(run, step, caption = "its join") {
  const chip = (look, { name }, note) => html(`span.chip.${look}`, name, note);
  if (sizeOf(step.itemset) === 1) return figure("a single item needs no join", html("p.chips", chip("lit", step)));
  const joined = [sourceOf(run, step), step.sibling].map((itemset) => stepFor(run, itemset));
  const others = run.steps.filter((each) =>
    sizeOf(each.itemset) === sizeOf(step.itemset) - 1 && isSubset(each.itemset, step.itemset) && !joined.includes(each));
  const subset = (each) => (each.outcome === "frequent" ? chip("frequent", each, " ✓") : chip("infrequent.fault", each, " ✗"));
  return figure(caption,
    html("div.join",
      html("p.chips", chip("source", joined[0]), "⋈", chip("source", joined[1])),
      html("p.chips", "=", chip(step.outcome === "pruned" ? "pruned" : "lit", step)),
      others.length > 0 && html("p.chips", "other subsets:", others.map(subset))));
}

// Apriori's state: some nodes of the prefix tree, which the paper takes as one state.
function sketchNodes(run, step) {
  if (lesson === lessons.textbook) {
    return figure("the nodes of the prefix tree at which it ends", drawTree(run.tree, reached(run.tree, step.state.members)));
  }
  const path = [];
  for (let each = step; each; each = stepFor(run, sourceOf(run, each))) path.unshift(each);
  const state = (look, { members }) => html(`span.chip.${look}`, members.length ? `{${members}}` : "∅");
  const move = (each) => html("span.whole", `─${lesson.items[each.item]}→ `, state(each === step ? "lit" : "plain", each.state));
  return figure("the end of its path in the determinized automaton", html("p.chips.path", state("plain", run.start), path.map(move)));
}

// Eclat's state, under the two that it is the intersection of.
function sketchTidsets(run, step) {
  const operands = sizeOf(step.itemset) > 1 ? [sourceOf(run, step), step.sibling] : [];
  const row = (each, sign) => {
    const look = (tid) => (each === step ? "lit" : step.state.members.includes(tid) ? "source" : "plain");
    const members = each.state.members.map((tid) => html(`span.chip.member.${look(tid)}`, lesson.transactions[tid].id));
    return html("div.tidset", html("span", sign, say(`TIDs of ${each.name}`, `t(${each.name})`)), html("p.chips", members.length ? members : "∅"));
  };
  return figure(say("its TID set", "its tidset"), html("div.tidsets",
    operands.map((itemset, n) => row(stepFor(run, itemset), n ? "∩ " : "")), row(step, operands.length ? "= " : "")));
}

function treeName({ itemset, name }) {
  return itemset ? say(`the conditional FP-tree of ${name}`, `the PWA of the derivative by ${name}`) : say("the FP-tree", "the PWA");
}

// FP-Growth's state, the paths above an item. An infrequent item is in the base and in no tree.
function sketchBase(run, step) {
  const visit = run.visits[step.visit];
  if (step.outcome !== "frequent") return baseFigure(visit, step.item, "its paths in ");
  const caption = `its ${say("pattern base", "derivative")}, above ${brief(step.item)} in ${visit.itemset ? `${visit.name}’s` : "the"} tree`;
  return figure(caption, drawTree(visit.tree, reached(visit.tree, nodesFor(visit.tree, step.item))));
}

function baseFigure({ itemset, name, base }, item, lead = "") {
  const paths = base.map((path) => html(`span.chip.${path.items.includes(item) ? "lit" : "plain"}`, path.name));
  return figure(lead + (itemset ? `the pattern base of ${name}` : "the data"), html("p.chips", paths));
}

// The transactions, with those that hold an itemset lit, or the one that is being inserted.
function drawData(itemset, inserted) {
  const { items: wanted, holders } = itemset ? lesson.itemsets[itemset] : { items: [], holders: [] };
  const row = ({ id, items }, n) => {
    const name = (item, at) => [at > 0 && lesson.between, html(holders.includes(n) && wanted.includes(item) ? "mark" : "span", lesson.items[item])];
    return html(`div.row.${looks({ lit: holders.includes(n) || n === inserted })}`, html("small", id), html("p", items.length ? items.map(name) : say("{}", "ε")));
  };
  return [...lesson.transactions.map(row), html("div.threshold", html("small", say("min count", "threshold")), html("b", say("", "s = "), lesson.minCount))];
}
