// The same loop on the same data, in a semiring that the student chooses.
// The steps are every itemset that any of the semirings tries, so a change keeps the step.

// What the chosen semiring changes, besides the polynomial and the answer.
function drawChanges({ rule, plus, times, meaning, zero, test }) {
  const entry = (name, ...text) => [html("dt", name), html("dd", text)];
  return html("dl.changes",
    entry("Weights", rule),
    entry("⊕ and ⊗", "⊕ is ", html("b", plus), " and ⊗ is ", html("b", times), `. ${meaning} A sum of nothing is `, html("b", zero), "."),
    entry("Test", html("b", test)));
}

function tellTerm({ held, term, answer }) {
  const name = html("span.candidate", held.name);
  if (!term.outcome) return [headline(name, "is never tried"), prose("working", term.untried)];
  const ids = held.holders.map((n) => lesson.transactions[n].id).join(", ");
  const why = [
    "It is in no transaction, so",
    `It is only in ${say("", "transaction ")}${ids}, whose weight is`,
  ][held.holders.length] ?? `It is in ${say("", "transactions ")}${ids}. The ⊕ of their weights is`;
  return [headline(name, html(`span.verdict.${term.outcome}`, `${term.test}: ${answer}`)), prose("working", `${why} k = ${term.working}.`)];
}

// The terms that passed the test, and how they differ from those that pass with counts.
function answerFigure(frames, termOf, isCounts, isWhole) {
  const kept = frames.filter(({ term }) => term.outcome === "frequent");
  const gained = kept.filter(({ wasFrequent }) => !wasFrequent);
  const lost = frames.filter((frame) => frame.wasFrequent && !kept.includes(frame));
  const terms = kept.map((frame) => termOf(frame, gained.includes(frame) ? "gained" : "frequent"));
  const difference = gained.length || lost.length
    ? ["Compared with counts:", key({ gained: `${gained.length} gained`, lost: `${lost.length} lost` })]
    : "They are the itemsets that counts find.";
  return figure([`The ${kept.length === 1 ? "one term that passes" : `${kept.length} terms that pass`} the test${isWhole ? "" : " so far"}. `, !isCounts && difference],
    html("div.join", drawSum("", terms, say(" ", " × "), true),
      lost.length > 0 && html("p.chips", lost.map(({ held }) => html("span.chip.lost", held.name)))));
}

function semiringsView(chosen) {
  const { itemsets, choices, longest } = lesson.semirings;
  const choice = choices[chosen];
  const verdicts = { frequent: choice.passed, infrequent: choice.failed };
  const [empty, ...frames] = itemsets.map((held, n) => ({
    held,
    term: choice.terms[n],
    wasFrequent: choices.counting.terms[n].outcome === "frequent",
    question: `What becomes of ${held.name}?`,
    choices: [...Object.values(verdicts), ...(held.items.length > 1 ? ["never tried"] : [])],
    answer: verdicts[choice.terms[n].outcome] ?? "never tried",
  }));
  const button = ([name, { title, question }]) =>
    html("button", { "data-semiring": name, "aria-pressed": name === chosen, title: "S" }, html("b", title), html("span", question));
  const draw = (moment) => {
    const { now, asks, done } = moment;
    const known = asks ? done : frames;
    const isKnown = (frame) => frame === empty || known.includes(frame);
    const termOf = (frame, look) =>
      ({ name: frame.held.name, coefficient: isKnown(frame) ? frame.term.coefficient : "?", look: frame === now ? "lit" : look });
    const terms = [empty, ...frames].filter((frame) => frame === empty || frame.held.holders.length || frame === now)
      .map((frame) => termOf(frame, (isKnown(frame) && frame.term.outcome) || ""));
    const tried = now?.term.outcome && now;
    const values = tried ? {
      take: `${say("X", "w")} = ${itemsets.find(({ items }) => `${items}` === `${now.held.items.slice(0, -1)}`).name}`,
      letter: `a = ${lesson.items[now.held.items.at(-1)]}`,
      coefficient: `k = ${now.term.coefficient}`,
      test: now.term.test,
    } : {};
    const opening = html("p.working", "A semiring says how weights add (⊕) and multiply (⊗). Choose one above: the loop and the data stay, and the answer changes. Press Next to work out each coefficient.");
    const caption = ["Each transaction gives its weight to all its subsets. ", longest && `Only those of up to ${plural(longest, "item")} are tried here.`];
    const colours = html("p", key({ frequent: choice.passed, infrequent: choice.failed, plain: "never tried" }));
    return [
      html(`div.chooser.${chosen}`, { role: "group", "aria-label": "The semiring" }, Object.entries(choices).map(button)),
      html("section.panel.of-loop", html("h2", "The loop stays"), drawLoop(tried && "test", values)),
      html("section.panel.of-semiring", html("h2", `${choice.title}: ${choice.question.toLowerCase()}`), drawChanges(choice),
        story(moment, (frame) => (frame ? tellTerm(frame) : opening))),
      html("section.panel.of-polynomial.subject", html("div.heading", html("h2", "The polynomial"), colours),
        figure(caption, drawSum(indexed("S", "D"), terms, say(" ", " × "), !longest))),
      html("section.panel.of-answer", html("h2", "The answer"), answerFigure(known, termOf, chosen === "counting", known.length === frames.length)),
    ];
  };
  const closing = "That was the last candidate. Now choose another semiring.";
  return { title: "Change the semiring", frames, draw, closing, weights: choice.weights };
}
