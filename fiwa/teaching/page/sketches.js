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

// A path of the determinized automaton. Each move is {item, members}, and the last may be new.
function drawPath(moves, isNew) {
  const lookOf = (n) => (isNew ? ["lit", "source"] : ["source"])[moves.length - n] ?? "plain";
  const state = (members, n) => html(`span.chip.${lookOf(n)}`, members.length ? `{${members}}` : "∅");
  const move = ({ item, members }, n) => html("span.whole", `─${lesson.items[item]}→ `, state(members, n + 1));
  return html("p.chips.path", state([0], 0), moves.map(move));
}

// Apriori's state in the paper: a set of states of the PWA, which is one state once determinized.
function sketchPath(run, step) {
  const moves = [];
  for (let each = step; each; each = stepFor(run, sourceOf(run, each))) moves.unshift({ item: each.item, members: each.state.members });
  return figure("the end of its path in the determinized automaton", drawPath(moves, true));
}

// TID sets, each {name, members}. The last has the `look`; of three, it is the others' intersection.
function drawTidsets(sets, look) {
  const row = ({ name, members }, n) => {
    const own = n + 1 === sets.length ? look : n ? "plain" : "source";
    const isShared = (tid) => n + 1 < sets.length && sets.at(-1).members.includes(tid);
    const chips = members.map((tid) => html(`span.chip.member.${own} ${looks({ shared: isShared(tid) })}`, lesson.transactions[tid].id));
    const none = html(`span.chip.${own}`, "∅");
    return html("div.tidset", html("span", ["", "∩ ", "= "][n], say(`TIDs of ${name}`, `t(${name})`)), html("p.chips", chips.length ? chips : none));
  };
  return html("div.tidsets", sets.map(row));
}

// Eclat's state, under the two that it is the intersection of.
function sketchTidsets(run, step) {
  const operands = sizeOf(step.itemset) > 1 ? [sourceOf(run, step), step.sibling].map((itemset) => stepFor(run, itemset)) : [];
  const sets = [...operands, step].map(({ name, state }) => ({ name, members: state.members }));
  return figure(say("its TID set", "its tidset"), drawTidsets(sets, "lit"));
}

function treeName({ itemset, name }) {
  return itemset ? say(`the conditional FP-tree of ${name}`, `the PWA of the derivative by ${name}`) : say("the FP-tree", "the PWA");
}

// FP-Growth's state, the paths above an item. An infrequent item is in the base and in no tree.
function sketchBase(run, step) {
  const visit = run.visits[step.visit];
  if (step.outcome !== "frequent") return baseFigure(visit, step.item, "its paths in ");
  const caption = `its ${say("pattern base", "derivative")}, above ${lesson.items[step.item]} in ${visit.itemset ? `${visit.name}’s` : "the"} tree`;
  return treeFigure(caption, visit.tree, reached(visit.tree, nodesFor(visit.tree, step.item)));
}

function baseFigure({ itemset, name, base }, item, lead = "") {
  const lit = base.filter((path) => path.items.includes(item));
  const labelled = ({ items, count }) => {
    const labels = items.map((each) => lesson.labels[each]).join(lesson.between);
    return say(`{${labels}: ${count}}`, `${labels || "ε"}:${count}`);
  };
  const chips = (paths, text) => html("p.chips", paths.map((path) => html(`span.chip.${lit.includes(path) ? "lit" : "plain"}`, text(path))));
  return fittedFigure(lead + (itemset ? `the pattern base of ${name}` : "the data"), base.flatMap((path) => path.items), [
    () => chips(base, (path) => path.name),
    () => chips(base, labelled),
    () => noted("Other paths are left out.", chips(lit, labelled)),
  ]);
}

// The transactions, with their `weights` if they have any, or else with the threshold. Those that
// hold the itemset `held` are lit, or the one that is being `inserted`.
function drawData({ held: { items: wanted, holders } = { items: [], holders: [] }, inserted, weights }, isBrief) {
  const names = isBrief ? lesson.labels : lesson.items;
  const row = ({ id, items }, n) => {
    const name = (item, at) => [at > 0 && lesson.between, html(holders.includes(n) && wanted.includes(item) ? "mark" : "span", names[item])];
    return html(`div.row.${looks({ lit: holders.includes(n) || n === inserted })}`,
      html("small", id), html("p", items.length ? items.map(name) : say("{}", "ε")), weights && html("b.weight", weights[n]));
  };
  const threshold = weights ? html("div.threshold.of-weights", html("b.weight", "← weights"))
    : html("div.threshold", html("small", say("min count", "threshold")), html("b", say("", "s = "), lesson.minCount));
  return [...lesson.transactions.map(row), threshold, isBrief && itemKey([...lesson.items.keys()])].filter(Boolean);
}
