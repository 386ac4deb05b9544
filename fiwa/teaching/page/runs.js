// The views whose steps are candidates: a run beside its lattice, and three side by side.

// `work` draws the run's own figures, given the steps so far and the current one, if any.
function runView(run, work) {
  const draw = (moment) => {
    const [steps, step] = [stepsIn(moment.done), moment.now?.step];
    const [main, ...sketches] = work(run, steps, step);
    return html("section.panel.run", runHeading(run), runStory(run, moment),
      html("div.columns", main, html("div.column", sketches, latticeFigure(run, steps, step?.itemset ?? moment.pinned))));
  };
  return { title: run.title, frames: run.steps.map((step) => stepFrame(run, step)), draw, closing: runClosing(run) };
}

// The automaton, with Q_wa lit, Q_w marked, and the paths between them.
function automatonWork(run, steps, step) {
  const [lit, sources] = step ? [step.state.members, stateOf(run, sourceOf(run, step)).members] : [[]];
  const caption = [
    say("Each node’s arrow gives its count", "The prefixial weighted automaton"),
    key({ source: "extended", lit: "candidate" }),
  ];
  return [treeFigure(caption, run.tree, reached(run.tree, lit, sources), {}, drawAutomaton)];
}

// The vertical table: each frequent itemset so far, and the candidate, with its transactions.
function eclatWork(run, steps, step) {
  const operands = step && sizeOf(step.itemset) > 1 ? [sourceOf(run, step), step.sibling] : [];
  const rows = steps.filter((each) => each === step || each.outcome === "frequent").map((each) =>
    [looks({ lit: each === step, source: operands.includes(each.itemset) }), each.name, each.state.coefficient]);
  return [figure("The vertical layout", table(say(["Itemset", "TID set"], ["w", "t(w)"]), rows)), step && sketchTidsets(run, step)];
}

// For a run of which nothing is known but its words.
function plainWork(run, steps, step) {
  const rows = steps.map((each) => [each === step ? "lit" : each.outcome, each.name, each.state.coefficient, each.count]);
  return [figure("The candidates", table(["Itemset", "Coefficient", say("Count", "Support")], rows))];
}

// Apriori, Eclat and FP-Growth step together, each in its own order, or meet at a pinned itemset.
function sideBySideView() {
  const runs = CLASSICS.map((name) => lesson.runs[name]);
  const sketches = [sketchJoin, sketchTidsets, sketchBase];
  const frames = Array.from({ length: Math.max(...runs.map((run) => run.steps.length)) }, (_, n) =>
    ({ steps: runs.flatMap((run) => run.steps[n] ?? []) }));
  const panel = (run, n, { done, now, asked, pinned, asks, opened }) => {
    const steps = run.steps.slice(0, done.length);
    const step = pinned ? stepFor(asks ? { steps } : run, pinned) : now && run.steps[done.length - 1];
    const coming = asked && run.steps[done.length];
    const own = { done: steps.map((each) => ({ step: each })), now: step && { step }, asked: coming && { question: stepFrame(run, coming).question } };
    return card(n, opened, html("h2", run.title), runStory(run, { ...own, pinned, asks }),
      step ? sketches[n](run, step) : html("figure"),
      latticeFigure(run, steps, step?.itemset ?? pinned));
  };
  const draw = (moment) => [
    html("div.cards.subject", runs.map((run, n) => panel(run, n, moment))),
    moment.closing ? html("p.closing", moment.closing) : [],
  ];
  return { title: "Side by side", frames, draw, closing: "All three have finished, and have found the same itemsets." };
}
