// The one loop, its polynomial, and the three algorithms that take each of its steps together.

const CLASSICS = ["apriori", "eclat", "fpgrowth"];

function loopFrames(loop) {
  return loop.visits.flatMap((visit, number) => [
    { line: "take", visit, itemset: visit.itemset, question: "Which itemset does the loop extend next?" },
    ...loop.steps.filter((step) => step.visit === number).flatMap((step) => {
      const about = { visit, step, itemset: step.itemset };
      return [
        { ...about, line: "step", question: `What state does each algorithm reach for ${step.name}?` },
        { ...about, line: "coefficient", question: `What is the coefficient of ${step.name}?` },
        { ...stepFrame(loop, step), ...about, line: "test" },
      ];
    }),
  ]);
}

// The lines of the loop of mining/discover.py, as [depth, text] by name.
function loopLines() {
  const X = say("X", "w");
  return {
    start: [0, say("found = the empty itemset", "F = {ε}")],
    take: [0, say("for each X in found:", "for each w in F:")],
    letter: [1, `for each item a that may extend ${X}:`],
    step: [2, say("state = step(state of X, a)", "q = step(state of w, a)")],
    coefficient: [2, say("k = coefficient(state)", "k = coefficient(q)")],
    test: [2, say("if test(k): add X ∪ {a} to found", "if test(k): add wa to F")],
  };
}

// The loop, with one line `lit` and the `values` of its variables beside the lines that set them.
function drawLoop(lit, values) {
  const row = ([name, [depth, text]]) =>
    html(`li.depth-${depth}.${looks({ lit: name === lit })}`, html("code", text), values[name] && html("b.value", values[name]));
  return html("ol.loop", Object.entries(loopLines()).map(row));
}

// A sum of `terms`, each {coefficient, name, look}. `times` stands between a coefficient and its name.
function drawSum(lead, terms, times, isWhole) {
  const term = ({ coefficient, name, look }, n) =>
    [html("span.whole", n > 0 && "+ ", html(`span.term.${look}`, html("b", coefficient), times, name)), " "];
  return html("p.polynomial", lead && html("b", lead, " = "), terms.map(term), !isWhole && "+ …");
}

// S_D at a frame, with the terms that have been `tested` coloured. A term of 0 shows only while it is lit.
function drawPolynomial({ visit, step }, tested, isKnown) {
  const lookOf = (itemset) => looks({ lit: itemset === step?.itemset, source: itemset === visit?.itemset })
    || (tested.find((each) => each.itemset === itemset)?.outcome ?? "");
  const terms = lesson.polynomial.terms.filter(({ itemset, count }) => count || itemset === step?.itemset)
    .map(({ itemset, name, count }) => ({ name, coefficient: isKnown(itemset) ? count : "?", look: lookOf(itemset) }));
  // Only braces or a word of single letters can stand right after a number and be told from it.
  return drawSum(indexed("S", "D"), terms, say("", lesson.between && " × "), lesson.polynomial.isWhole);
}

// The figure of each card: the algorithm's state for the `visit` in blue, and after the `step` in amber.
const cardFigures = {
  apriori(visit, step, X) {
    const { tree, steps, visits } = lesson.loop;
    const lit = step?.cards.apriori.members ?? [];
    if (!X) return treeFigure("The prefix tree merges transactions that begin alike. A node counts those that pass through it.", tree, () => "");
    if (lesson === lessons.textbook) {
      const caption = step ? `the prefix tree’s ${lesson.items[step.item]} nodes below those of X` : "the nodes of the prefix tree at which X ends";
      return treeFigure(stateCaption(caption), tree, reached(tree, lit, visit.nodes));
    }
    const earlier = (itemset) => (itemset ? path(steps.find((each) => each.itemset === itemset)) : []);
    const path = (last) => [...earlier(visits[last.visit].itemset), { item: last.item, members: last.cards.apriori.members }];
    const weights = lit.map((state) => html("span.whole", `γ(${state}) = ${tree[state].count}`));
    return figure(stateCaption("a set of states of the prefixial automaton"),
      html("div.join", drawPath(step ? path(step) : earlier(visit.itemset), Boolean(step)), html("p.chips.weights", weights)));
  },
  eclat(visit, step, X) {
    const own = { name: visit.name, members: visit.tids };
    if (!X) return figure("A TID set lists the transactions that hold an itemset. All hold the empty one.", drawTidsets([own], "plain"));
    if (!step) return figure(stateCaption(`the ${say("TID set", "tidset")} of ${X}`), drawTidsets([own], "source"));
    const other = lesson.loop.steps.find((each) => each.itemset === step.sibling);
    const sets = [other, step].map(({ name, cards }) => ({ name, members: cards.eclat.members }));
    return figure(stateCaption("the intersection of two sets, which is their product ⊗"), drawTidsets([own, ...sets], "lit"));
  },
  fpgrowth({ tree }, step, X) {
    if (!X) return treeFigure("FP-Growth works from the leaves up, so its tree has the items in reverse order.", tree, () => "");
    if (!step) return treeFigure(stateCaption(`the pattern base of ${X}, drawn as a tree`), tree, () => "source");
    const lookOf = reached(tree, step.cards.fpgrowth.members, [...tree.keys()]);
    const above = step.cards.fpgrowth.members.flatMap((node) => pathTo(tree, node));
    const caption = stateCaption(`the paths down to ${lesson.items[step.item]} in the pattern base of ${X}`);
    return treeFigure(caption, tree, (node) => `${lookOf(node)} ${looks({ walked: above.includes(node) })}`);
  },
};

const stateCaption = (text) => [html("b", "State:"), " ", text];

// One of three panels. A phone shows the figures of only one of them, and a heading opens its own.
function card(n, opened, heading, ...body) {
  const toggle = html("button.opener", { "data-card": n, "aria-expanded": n === opened }, n === opened ? "Hide" : "Show");
  return html(`section.panel.card.${looks({ folded: n !== opened })}`, html("div.heading", heading, toggle), body);
}

// One algorithm at a line of the loop: its semiring, its state, and how it gets the coefficient.
function loopCard(name, n, { line, visit = lesson.loop.start, step }, { opened, asks }) {
  const { title, semiring } = lesson.runs[name];
  const { working, skipped } = step?.cards[name] ?? {};
  const picture = cardFigures[name](visit, step, line && say("X", "w"));
  picture.classList.toggle("at-work", line === "step");
  const value = name === "eclat" ? `a set, of size ${working}` : working;
  return card(n, opened, [html("h2", title), html("p.semiring", html("span", "Semiring: "), semiring)],
    picture,
    skipped && (!asks || line === "test") && prose("skipped", `On its own, ${title} skips this step: ${skipped}.`),
    html(`p.coefficient.${looks({ "at-work": line === "coefficient" })}`,
      step && line !== "step" && [html("b", "Coefficient:"), " ", html("span.value", value)]));
}

function tellLoop(now) {
  if (!now) return html("p.working", "Apriori, Eclat and FP-Growth are this one loop, each with its own kind of state. Press Next to run all three together.");
  const { line, visit, step } = now;
  const echo = html("p.echo", html("code", loopLines()[line][1]));
  if (line === "test") return [echo, headline(html("span.candidate", step.name), verdict(step))];
  return [echo, prose("working", {
    take: () => `Take ${visit.name}. Each card shows its state for it in blue.`,
    step: () => `All three extend ${visit.name} by ${lesson.items[step.item]}. ${step.count ? "Each new state is in amber." : "Each new state is empty."}`,
    coefficient: () => (step.count
      ? "Apriori and FP-Growth add the counts of the amber nodes: that is their semiring’s sum ⊕. Eclat’s coefficient is its set."
      : "Apriori and FP-Growth have nothing to add, and Eclat’s set is empty."),
  }[line]())];
}

function loopView() {
  const draw = (moment) => {
    const { done, asks } = moment;
    const frame = done.at(-1) ?? {}; // A question leaves the last in view.
    const { line, visit, step } = frame;
    const tested = done.filter((each) => each.line === "test").map((each) => each.step);
    const isKnown = (itemset) => !asks || itemset === 0 || done.some((each) => each.itemset === itemset && each.line === "coefficient");
    const values = {
      take: visit && `${say("X", "w")} = ${visit.name}`,
      letter: step && `a = ${lesson.items[step.item]}`,
      coefficient: step && line !== "step" && `k = ${step.count}`,
      test: line === "test" && step.test,
    };
    const caption = [
      indexed("S", "D"), " adds up every subset of every transaction, so an itemset’s coefficient is its ", say("count.", "support."),
      key({ source: say("X", "w"), lit: "candidate", frequent: "frequent", infrequent: "infrequent" }),
    ];
    return [
      html("section.panel.of-loop", html("h2", say("One loop", "Discover-FI")), drawLoop(line ?? "start", values), story(moment, tellLoop)),
      html("section.panel.of-polynomial", html("h2", "One polynomial"),
        figure(caption, drawPolynomial(frame, tested, isKnown))),
      html("div.cards.subject", CLASSICS.map((name, n) => loopCard(name, n, frame, moment))),
    ];
  };
  const closing = "The loop has ended. Next, try “Change the semiring”.";
  return { title: "One loop", frames: loopFrames(lesson.loop), draw, closing, opened: 0 };
}
