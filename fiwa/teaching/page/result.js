// The end of the lesson: the frequent itemsets, which are closed or maximal, and a rule worked out.

const STANDINGS = { maximal: "maximal", closed: "only closed", neither: "not closed" };

const countOf = (itemset) => lesson.itemsets[itemset].holders.length;
const percent = (share) => `${Math.round(100 * share)}%`;
const ruleName = ({ antecedent, consequent }) => `${nameOf(antecedent)} → ${nameOf(consequent)}`;

function measureFrames(rule) {
  const { antecedent, consequent, itemset, confidence, lift } = rule;
  const [both, all] = [countOf(itemset), lesson.transactions.length];
  const frame = (measure, working, why) => ({ measure, working, why, itemset, question: `What is the ${measure} of ${ruleName(rule)}?` });
  return [
    frame(say("support", "relative support"), `${both} / ${all} = ${percent(both / all)}`, `Of all ${all} transactions, ${both} hold ${nameOf(itemset)}.`),
    frame("confidence", `${both} / ${countOf(antecedent)} = ${percent(confidence)}`,
      `Of the ${countOf(antecedent)} with ${nameOf(antecedent)}, ${both} also hold ${nameOf(consequent)}.`),
    frame("lift", `${percent(confidence)} / (${countOf(consequent)} / ${all}) = ${lift.toFixed(2)}`,
      `The confidence, over the share of all that hold ${nameOf(consequent)}.`),
  ];
}

function resultView() {
  const { itemsets, rules } = lesson.result;
  const standings = itemsets.map((each) => ({
    ...each,
    question: `Is ${nameOf(each.itemset)} maximal, only closed, or not closed?`,
    choices: Object.values(STANDINGS),
    answer: STANDINGS[each.standing],
  }));
  const measures = rules.length ? measureFrames(rules[0]) : [];
  const tell = (now) => {
    if (now?.measure) return [headline(`${ruleName(rules[0])} has ${now.measure} ${now.working}`), html("p.working", now.why)];
    if (now) return [headline(html("span.candidate", nameOf(now.itemset)), html(`span.verdict.${now.standing}`, now.answer)), html("p.working", now.why)];
    return [
      headline(`Every algorithm finds the same ${plural(itemsets.length, "frequent itemset")}`),
      html("p.working", `One is closed if no superset has the same ${say("count", "support")}, and maximal if no superset is frequent.`),
    ];
  };
  const draw = (moment) => {
    const isShown = (frame) => !moment.asks || moment.done.includes(frame);
    const tick = (frame, holds) => (isShown(frame) ? holds && "✓" : "?");
    const itemsetRow = (frame) => [
      `${isShown(frame) ? frame.standing : ""} ${looks({ current: frame === (moment.now ?? moment.asked) })}`,
      nameOf(frame.itemset), frame.count, tick(frame, frame.standing !== "neither"), tick(frame, frame.standing === "maximal"),
    ];
    const measureRow = (frame) => html(`li.${looks({ lit: frame === moment.now })}`,
      html("b", frame.measure), ` = ${isShown(frame) ? frame.working : "?"}`, isShown(frame) && html("p.context", frame.why));
    const ruleRow = (rule) => ["", ruleName(rule), percent(rule.confidence), rule.lift.toFixed(2)];
    return html("section.panel.run", story(moment, tell), html("div.columns",
      figure("The frequent itemsets", table(["Itemset", say("Count", "Support"), "Closed", "Maximal"], standings.map(itemsetRow))),
      html("div.column", rules.length ? [
        subjectIf((moment.now ?? moment.asked)?.measure,
          figure("A rule, worked out", html("div.rule", html("h2", ruleName(rules[0])), html("ul", measures.map(measureRow))))),
        measures.every(isShown) && figure(`Every rule from ${nameOf(rules[0].itemset)}`, table(["Rule", "Confidence", "Lift"], rules.map(ruleRow))),
      ] : html("p", "There is no rule: one needs a frequent itemset of two items or more."))));
  };
  return { title: "Result", frames: [...standings, ...measures], draw, closing: "That is the whole result. Next, try “Change the semiring”." };
}
