// The one loop, its polynomial, and the three algorithms that it becomes.
// It follows the run of the paper's miner. Each algorithm shows its own step for the same itemset.

const CLASSICS = ["apriori", "eclat", "fpgrowth"];

function loopFrames(run) {
  return run.visits.flatMap((visit, number) => [
    { line: "take", visit, itemset: visit.itemset, question: "Which itemset does the loop extend next?" },
    ...run.steps.filter((step) => step.visit === number).flatMap((step) => {
      const about = { visit, step, itemset: step.itemset };
      return [
        { ...about, line: "step", question: `What state does each algorithm reach for ${step.name}?` },
        { ...about, line: "coefficient", question: `What is the coefficient of ${step.name}?` },
        { ...stepFrame(run, step), ...about, line: "test" },
      ];
    }),
  ]);
}

// The loop of mining/discover.py, with the values that its variables have so far.
function drawLoop({ line, visit, step }) {
  const [X, Xa] = [say("X", "w"), say("X ∪ {a}", "wa")];
  const row = (name, depth, text, value) =>
    html(`li.depth-${depth}.${looks({ lit: name === (line ?? "start") })}`, html("code", text), value && html("b.value", value));
  return html("ol.loop",
    row("start", 0, say("found = the empty itemset", "F = {ε}")),
    row("take", 0, say("for each X in found:", "for each w in F:"), visit && `${X} = ${visit.name}`),
    row("letter", 1, `for each item a that may extend ${X}:`, step && `a = ${lesson.items[step.item]}`),
    row("step", 2, say("state = step(state of X, a)", "q = step(state of w, a)")),
    row("coefficient", 2, say("k = coefficient(state)", ["k = coefficient(q) = ⟨", indexed("S", "D"), ", wa⟩"]), step && line !== "step" && `k = ${step.count}`),
    row("test", 2, `if k is frequent: add ${Xa} to ${say("found", "F")}`, line === "test" && step.test));
}

// S_D, with the terms that have been `tested` coloured. A term of 0 shows only while it is marked.
function drawPolynomial(marked, tested, isKnown) {
  const { terms, isWhole } = lesson.polynomial;
  const term = ({ itemset, name, count }, n) => {
    const look = itemset === marked ? "lit" : tested.find((step) => step.itemset === itemset)?.outcome ?? "";
    return [html("span.whole", n > 0 && "+ ", html(`span.term.${look}`, html("b", isKnown(itemset) ? count : "?"), name)), " "];
  };
  const shown = terms.filter(({ itemset, count }) => count || itemset === marked);
  return html("p.polynomial", html("b", indexed("S", "D"), " = "), shown.map(term), !isWhole && "+ …");
}

// One algorithm at the loop's itemset: its semiring, its state, and that state's coefficient.
function loopCard(name, { line, itemset }) {
  const run = lesson.runs[name];
  const step = stepFor(run, itemset);
  const sketch = { apriori: sketchNodes, eclat: sketchTidsets, fpgrowth: sketchBase }[name];
  const state = itemset ? step?.state : line && run.start;
  let picture;
  if (step) picture = state ? sketch(run, step) : sketchJoin(run, step, "none: a subset prunes it");
  else if (itemset) picture = figure("none: it is never tried", prose("working", run.untried[itemset]));
  else picture = figure("at first, all the data", html("p", run.idea));
  picture.firstChild.prepend(html("b", "State"), " ");
  picture.classList.toggle("at-work", line === "step");
  return html("section.panel.card",
    html("div.heading", html("h2", run.title), html("p", `${run.traversal} first`)),
    html("p.semiring", html("b", "Semiring"), " ", run.semiring),
    picture,
    html(`p.coefficient.${looks({ "at-work": line === "coefficient" })}`, html("b", "Coefficient"), " ",
      line && line !== "step" && html("span.value", state?.coefficient ?? "none"), " ",
      step && line === "test" && verdict(step)));
}

function tellLoop(now) {
  if (!now) return html("p.working", "Apriori, Eclat and FP-Growth are one loop. They differ in their states, their semirings and the order of the search.");
  const { line, visit, step } = now;
  if (line === "test") return headline(html("span.candidate", step.name), verdict(step));
  return html("p.working", {
    take: () => `Take ${visit.name}. Each algorithm already has a state for it.`,
    step: () => `Each algorithm computes its own state for ${step.name}.`,
    coefficient: () => "Each reads the coefficient off its state. A semiring says what coefficients are, and how they add and multiply.",
  }[line]());
}

function loopView() {
  const draw = (moment) => {
    const { done, asks, pinned } = moment;
    const frame = pinned ? { itemset: pinned } : done.at(-1) ?? {}; // A question leaves the last in view.
    const tested = done.filter(({ line }) => line === "test").map(({ step }) => step);
    const isKnown = (itemset) => !asks || itemset === 0 || done.some((each) => each.itemset === itemset && each.line === "coefficient");
    return [
      html("section.panel.of-loop", html("h2", say("One loop", "Discover-FI")), drawLoop(frame),
        story(moment, (now) => (pinned ? tellUntried(lesson.runs.wafi, pinned) : tellLoop(now)))),
      html("section.panel.of-polynomial",
        html("div.heading", html("h2", "One polynomial"), html("p", say("each itemset times its count", "each word times its support"))),
        html("div.frame", drawPolynomial(frame.itemset, tested, isKnown))),
      html("div.cards", CLASSICS.map((name) => loopCard(name, pinned ? { ...frame, line: "test" } : frame))),
    ];
  };
  return { title: "One loop", frames: loopFrames(lesson.runs.wafi), draw };
}
