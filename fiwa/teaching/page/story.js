// The words for a step, and the question that may come before them.
//
// A view is {title, frames, draw}, with a frame for each step after the start. A frame may have
// a `question`, `choices` with their `answer`, and the `itemset` that it is about.
// `draw` is given a moment:
//   done     the frames that have been revealed
//   now      the last of them, unless it is the start or a question is open
//   asked    the frame whose question is open
//   asks     whether steps come with questions, so that nothing should give an answer away
//   guess    the choice that was made for `now`
//   pinned   an itemset to show in place of a frame, since the view has none or several for it

const verdict = ({ outcome, test }) => html(`span.verdict.${outcome}`, `${test} ${outcome}`.trim());
const headline = (...parts) => html("p.headline", parts);

function question({ question, choices = [] }) {
  const button = (choice) => html("button.choice", { "data-choice": choice }, choice);
  return html("div.story.question", headline(question), html("p.chips", choices.length ? choices.map(button) : "Think, then reveal."));
}

// The open question, or else what `tell` says of the current frame.
function story({ now, asked, guess }, tell) {
  if (asked) return question(asked);
  const isRight = guess === String(now?.answer);
  const mark = guess && html(`b.mark.${isRight ? "frequent" : "infrequent"}`, isRight ? "✓ Right" : `✗ Not “${guess}”`);
  return html("div.story", mark, tell(now));
}

function tellStep(run, step) {
  return [
    prose("context", run.visits[step.visit].heading),
    headline(html("span.candidate", step.name), verdict(step)),
    prose("working", step.working),
  ];
}

function tellUntried(run, itemset) {
  return [headline(`${nameOf(itemset)} is never tried`), prose("working", run.untried[itemset])];
}

// The story of a run whose frames are its steps.
function runStory(run, moment) {
  return story(moment, (now) => {
    if (now) return tellStep(run, now.step);
    if (moment.pinned) return tellUntried(run, moment.pinned);
    if (moment.done.length) return [headline("Finished"), html("p.working", "No candidate is left.")];
    return html("p.working", run.idea);
  });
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
