// The words for a step, and the question that may come before them.
//
// A view is {title, frames, draw, closing}, with a frame for each step after the start. A frame may
// have a `question`, `choices` with their `answer`, and the `itemset` that it is about.
// `draw` is given a moment:
//   done     the frames that have been revealed
//   now      the last of them, unless it is the start or a question is open
//   asked    the frame whose question is open
//   asks     whether steps come with questions, so that nothing should give an answer away
//   guess    the choice that was made for `now`
//   pinned   an itemset to tell of in place of `now`, since there is no one step to go to for it
//   closing  the view's closing line, once its last step has been revealed
//   opened   which of its cards a phone shows in full

const stepsIn = (frames) => frames.flatMap((frame) => frame.step ?? []);
const verdict = ({ outcome, test }) => html(`span.verdict.${outcome}`, `${test} ${outcome}`.trim());
const headline = (...parts) => html("p.headline", parts);

function question({ question, choices = [] }) {
  const button = (choice) => html("button.choice", { "data-choice": choice }, choice);
  return html("div.story.question", headline(question), html("p.chips", choices.length ? choices.map(button) : "Think, then reveal."));
}

// The open question, or else what `tell` says of the current frame.
function story({ now, asked, guess, closing }, tell) {
  if (asked) return question(asked);
  const isRight = guess === String(now?.answer);
  const mark = guess && html(`p.mark.${isRight ? "frequent" : "infrequent"}`,
    isRight ? "✓ Right" : `✗ You chose “${guess}”, but the answer is “${now.answer}”.`);
  return html("div.story", mark, tell(now), closing && html("p.closing", closing));
}

function tellStep(run, step) {
  return [
    prose("context", run.visits[step.visit].heading),
    headline(html("span.candidate", step.name), verdict(step)),
    prose("working", step.working),
  ];
}

// What a run does with an itemset. While it asks, it tells nothing of the steps still to come.
function tellPinned(run, { pinned, asks, done }) {
  const [step, steps] = [stepFor(run, pinned), stepsIn(done)];
  if (asks && !steps.includes(step) && steps.length < run.steps.length) {
    return [headline(`${nameOf(pinned)} has not been tried so far`), html("p.working", "Step on to see whether it will be.")];
  }
  return step ? tellStep(run, step) : [headline(`${nameOf(pinned)} is never tried`), prose("working", run.untried[pinned])];
}

// The story of a run whose frames are its steps.
function runStory(run, moment) {
  return story(moment, (now) => {
    if (now) return tellStep(run, now.step);
    if (moment.pinned) return tellPinned(run, moment);
    if (moment.done.length) return [headline("Finished"), html("p.working", "No candidate is left.")];
    return html("p.working", run.idea);
  });
}

function runClosing({ title, steps }) {
  const found = steps.filter((step) => step.outcome === "frequent").length;
  return `${title} has finished, with ${plural(found, "frequent itemset")} from ${plural(steps.length, "candidate")}.`;
}

function stepFrame(run, step) {
  const canPrune = run === lesson.runs.apriori && sizeOf(step.itemset) > 2;
  return {
    step,
    itemset: step.itemset,
    question: canPrune ? `Is ${step.name} frequent, infrequent, or pruned?` : `Is ${step.name} frequent?`,
    choices: ["frequent", "infrequent", ...(canPrune ? ["pruned"] : [])],
    answer: step.outcome,
  };
}

// A run's title, semiring and item order.
function runHeading(run) {
  const order = run.order.map((item) => lesson.items[item]).join(say(", ", " < "));
  return html("div.heading", html("h2", run.title),
    run.semiring && html("p", `Semiring: ${run.semiring}`), html("p.order", `Item order: ${order}`));
}
