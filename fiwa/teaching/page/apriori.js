// Apriori's tables: the candidates C_k and the frequent itemsets L_k, level by level.

function aprioriWork(run, steps, step) {
  const joined = step && sizeOf(step.itemset) > 1 ? [sourceOf(run, step), step.sibling] : [];
  const isAtFault = (each) => step?.outcome === "pruned" && each.outcome !== "frequent"
    && sizeOf(each.itemset) === sizeOf(step.itemset) - 1 && isSubset(each.itemset, step.itemset);
  const candidate = (each) =>
    [`${each.outcome} ${looks({ current: each === step, fault: isAtFault(each) })}`, each.name, each.count ?? "pruned"];
  const survivor = (each) => [looks({ source: joined.includes(each.itemset) }), each.name, each.count];
  const isFilling = (k) => run.steps.slice(steps.length).some((each) => sizeOf(each.itemset) === k);
  const levelTable = (letter, k, rows) => html(`div.${letter}-table`,
    rows.length || isFilling(k) ? table([indexed(letter, k), say("count", "support")], rows) : table([[indexed(letter, k), " = ∅"]], []),
    letter === "L" && isFilling(k) && html("p.context", "still being filled"));
  const levels = [...new Set(steps.map((each) => sizeOf(each.itemset)))].map((k) => {
    const level = steps.filter((each) => sizeOf(each.itemset) === k);
    const frequent = level.filter((each) => each.outcome === "frequent");
    return html("div.level-tables", levelTable("C", k, level.map(candidate)), levelTable("L", k, frequent.map(survivor)));
  });
  const isCountedOnAutomaton = lesson === lessons.paper && step?.state;
  return [
    figure(["The candidates ", indexed("C", "k"), ", and the frequent itemsets ", indexed("L", "k"), " among them"],
      html("div.levels", levels)),
    step && (isCountedOnAutomaton ? sketchPath : sketchJoin)(run, step),
  ];
}
