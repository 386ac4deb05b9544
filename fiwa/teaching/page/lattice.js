// The lattice of itemsets: a row of buttons for each length, which wraps if it must.

// A run's lattice after some `steps`. `marked` is the itemset on show, if any.
function drawLattice(run, steps, marked) {
  const known = new Map(steps.map((step) => [step.itemset, step]));
  const sourceOf = (itemset) => run.visits[known.get(itemset)?.visit]?.itemset;
  const node = (itemset) => {
    const { outcome, count } = known.get(itemset) ?? (itemset ? {} : { outcome: "root", count: lesson.transactions.length });
    const look = `${outcome ?? "unseen"} ${looks({ current: itemset === marked, source: itemset === sourceOf(marked) })}`;
    const attributes = { "data-itemset": itemset, "data-source": sourceOf(itemset) ?? "", title: outcome ?? "not tried" };
    return html(`button.itemset.${look}`, attributes,
      html("span.name", spell(lesson.itemsets[itemset].items) || say("{}", "ε")),
      html("b.count", outcome === "pruned" ? "×" : count));
  };
  const levels = [];
  for (const itemset of lesson.itemsets.keys()) (levels[sizeOf(itemset)] ??= []).push(node(itemset));
  return html("div.lattice", svg("svg", { class: "links" }), levels.map((level) => html("div.level", level)));
}

// Link each candidate to the itemset that it extends. The browser must have placed them first.
function drawLinks(lattice) {
  const centre = (node) => `${node.offsetLeft + node.offsetWidth / 2},${node.offsetTop + node.offsetHeight / 2}`;
  const links = [...lattice.querySelectorAll(".itemset:not([data-source=''])")].map((node) => {
    const source = lattice.querySelector(`[data-itemset="${node.dataset.source}"]`);
    return svg("path", { class: looks({ link: true, current: node.matches(".current") }), d: `M${centre(source)} L${centre(node)}` });
  });
  lattice.firstChild.replaceChildren(...links);
}

function latticeFigure(run, steps, marked) {
  const total = (outcome) => [outcome, `${steps.filter((step) => step.outcome === outcome).length} ${outcome}`];
  const outcomes = ["frequent", "infrequent", "pruned"].filter((outcome) => run.steps.some((step) => step.outcome === outcome));
  return figure(key(Object.fromEntries(outcomes.map(total))), drawLattice(run, steps, marked));
}
