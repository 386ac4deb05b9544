// What is on show, the controls that change it, and the address that keeps it.

function makeViews() {
  const { apriori, eclat, fpgrowth, ...others } = lesson.runs;
  const other = ([name, run]) => [name, runView(run, run.tree ? automatonWork : plainWork)];
  return {
    loop: loopView(),
    apriori: runView(apriori, aprioriWork),
    eclat: runView(eclat, eclatWork),
    fpgrowth: fpGrowthView(fpgrowth),
    ...Object.fromEntries(Object.entries(others).map(other)),
    together: sideBySideView(),
    result: resultView(),
    semirings: semiringsView(place.semiring),
  };
}

let views;
// The address holds these. Step 0 is the start. While `open`, the step's question is on show.
const place = { view: "", step: 0, pinned: undefined, notation: "", semiring: "", asks: false, open: false };
const stepsLeft = {}; // The step at which each view was left.
const openedCards = {}; // For each view, the card that was opened on a phone.

const frames = () => views[place.view].frames;
const openedCard = () => openedCards[place.view] ?? views[place.view].opened;

function readAddress() {
  const given = new URLSearchParams(location.hash.slice(1));
  const oneOf = (name, choices) => (Object.hasOwn(choices, given.get(name)) ? given.get(name) : opening[name]);
  place.semiring = oneOf("semiring", lessons.paper.semirings.choices);
  setNotation(oneOf("notation", lessons));
  place.view = oneOf("view", views);
  place.asks = given.has("ask");
  const itemset = Number(given.get("itemset"));
  go(parseInt(given.get("step")) || 0, given.get("ask") === "open");
  if (itemset && lesson.itemsets[itemset]) goToItemset(itemset);
}

function writeAddress() {
  const { view, step, pinned, notation, semiring, asks, open } = place;
  const address = new URLSearchParams({
    view, step, ...(pinned && { itemset: pinned }), notation,
    ...(semiring !== opening.semiring && { semiring }), ...(asks && { ask: open ? "open" : "on" }),
  });
  try {
    history.replaceState(null, "", `#${address}`);
  } catch {
    // A notebook's frame has no address, and Safari refuses if a key is held down.
  }
}

function setNotation(notation) {
  place.notation = notation;
  lesson = lessons[notation];
  views = makeViews();
  const tab = ([name, { title }], n) => html("button", { id: `tab-${name}`, title: n + 1, onclick: () => choose(name) }, title);
  byId("views").replaceChildren(...Object.entries(views).map(tab));
}

// The itemset whose transactions are lit: the step's, unless that would give an answer away.
function heldItemset() {
  const { pinned, asks, open } = place;
  const { held, itemset, steps, answer, line } = frames()[place.step - 1] ?? {};
  if (pinned) return asks ? undefined : lesson.itemsets[pinned];
  if (open || answer === "pruned" || (asks && line === "step")) return undefined;
  const shared = steps?.every((step) => step.itemset === steps[0].itemset) ? steps[0].itemset : itemset;
  return held ?? (shared ? lesson.itemsets[shared] : undefined);
}

// Fit the data and the view to the window.
function arrange() {
  const inserted = frames()[place.step - 1]?.transaction;
  fitData((isBrief) => drawData({ held: heldItemset(), inserted, weights: views[place.view].weights }, isBrief));
  fitFrames();
}

function show(guess) {
  const { view, step, pinned, asks, open } = place;
  const moment = {
    done: frames().slice(0, step - open),
    [open ? "asked" : "now"]: pinned ? undefined : frames()[step - 1],
    closing: step === frames().length && !open && !pinned && views[view].closing,
    opened: openedCard(), asks, guess, pinned,
  };
  const buttons = () => [...byId("view").querySelectorAll("button:not(.choice)")];
  const focused = buttons().indexOf(document.activeElement);
  const scrolled = phone.matches ? byId("sheet").scrollTop : 0; // Only a phone keeps the story in view.
  byId("view").className = `view-${view}`;
  byId("view").replaceChildren(...[views[view].draw(moment)].flat(Infinity));
  arrange();
  byId("sheet").scrollTop = scrolled;
  if (step || pinned) scrollSheet();
  showControls();
  (byId("view").querySelector(".choice") ?? buttons()[focused])?.focus({ preventScroll: true });
  writeAddress();
}

function showControls() {
  const { view, step, notation, asks, open } = place;
  for (const tab of byId("views").children) tab.setAttribute("aria-pressed", tab.id === `tab-${view}`);
  Object.assign(byId("slider"), { max: frames().length, value: step });
  byId("position").textContent = `step ${step} of ${frames().length}`;
  byId("spoken").textContent = [...document.querySelectorAll(".story")].map((story) => story.innerText).join(" ");
  byId("paper").checked = notation === "paper";
  byId("ask").checked = asks;
  byId("next").textContent = open ? "Reveal" : step < frames().length ? "Next →" : "Finished";
  byId("first").disabled = byId("back").disabled = step === 0;
  byId("last").disabled = byId("next").disabled = step === frames().length && !open;
}

function go(to, open = false, guess = undefined) {
  place.step = Math.max(0, Math.min(to, frames().length));
  Object.assign(place, { pinned: undefined, open: open && place.step > 0 });
  show(guess);
}

// Go to the step that decides on an itemset. If there is no one such step, or going there would
// skip questions, stay at this step and pin the itemset.
function goToItemset(itemset) {
  const step = frames().findIndex((frame) => frame.itemset === itemset && frame.choices) + 1;
  const revealed = place.step - place.open;
  if (!itemset || (step && (!place.asks || step <= revealed))) return go(step);
  Object.assign(place, { step: revealed, pinned: itemset, open: false });
  show();
}

// Change the view. Each goes on from the last step that it revealed.
function choose(view) {
  if (view === place.view) return;
  stepsLeft[place.view] = place.step - place.open;
  place.view = view;
  go(stepsLeft[view] ?? 0);
}

function next() {
  if (place.open) go(place.step);
  else if (place.step < frames().length) go(place.step + 1, place.asks);
}

function switchNotation() {
  setNotation(say("paper", "textbook"));
  show();
}

function switchAsking() {
  Object.assign(place, { asks: !place.asks, open: false });
  show();
}

function chooseSemiring(semiring) {
  place.semiring = semiring;
  views = makeViews();
  show();
}

function nextSemiring() {
  const names = Object.keys(lesson.semirings.choices);
  if (place.view === "semirings") chooseSemiring(names[(names.indexOf(place.semiring) + 1) % names.length]);
}

function toggleCard(card) {
  openedCards[place.view] = card === openedCard() ? -1 : card;
  show();
}

const actions = {
  first: () => go(0), back: () => go(place.step - 1), next, last: () => go(Infinity),
  paper: switchNotation, ask: switchAsking,
};
// A presenter's remote control sends PageUp and PageDown.
const keys = { Home: "first", ArrowLeft: "back", PageUp: "back", ArrowRight: "next", PageDown: "next", End: "last", p: "paper", a: "ask" };

for (const [id, action] of Object.entries(actions)) byId(id).addEventListener("click", action);
byId("slider").addEventListener("input", (event) => go(Number(event.target.value)));
byId("view").addEventListener("click", (event) => {
  const { itemset, choice, semiring, card } = event.target.closest("button")?.dataset ?? {};
  if (itemset) goToItemset(Number(itemset));
  if (semiring) chooseSemiring(semiring);
  if (card) toggleCard(Number(card));
  if (choice) {
    go(place.step, false, choice);
    byId("next").focus();
  }
});
document.addEventListener("keydown", (event) => {
  if (event.altKey || event.ctrlKey || event.metaKey) return;
  if (event.key.startsWith("Arrow") && event.target.matches(".frame") && isTooWide(event.target)) return;
  const [action, view] = [actions[keys[event.key] ?? keys[event.key.toLowerCase()]], Object.keys(views)[event.key - 1]];
  if (action) action();
  else if (view) choose(view);
  else if (event.key.toLowerCase() === "s") nextSemiring();
  else return;
  event.preventDefault();
});
window.addEventListener("resize", arrange);
window.addEventListener("hashchange", readAddress);
readAddress();
