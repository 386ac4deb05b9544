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
  };
}

let views;
// The address holds these. Step 0 is the start. While `open`, the step's question is on show.
const place = { view: "", step: 0, pinned: undefined, notation: "", asks: false, open: false };

const frames = () => views[place.view].frames;

function readAddress() {
  const given = new URLSearchParams(location.hash.slice(1));
  const oneOf = (name, choices) => (Object.hasOwn(choices, given.get(name)) ? given.get(name) : opening[name]);
  setNotation(oneOf("notation", lessons));
  place.view = oneOf("view", views);
  place.asks = given.has("ask");
  const itemset = Number(given.get("itemset"));
  if (itemset && lesson.itemsets[itemset]) goToItemset(itemset);
  else go(parseInt(given.get("step")) || 0, given.get("ask") === "open");
}

function writeAddress() {
  const { view, step, pinned, notation, asks, open } = place;
  const where = pinned ? { itemset: pinned } : { step };
  const address = new URLSearchParams({ view, ...where, notation, ...(asks && { ask: open ? "open" : "on" }) });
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

// The itemset that the page is at, if there is just one.
function currentItemset() {
  const { itemset, steps } = frames()[place.step - 1] ?? {};
  return place.pinned ?? (steps?.every((step) => step.itemset === steps[0].itemset) ? steps[0].itemset : itemset);
}

function show(guess) {
  const { view, step, pinned, asks, open } = place;
  const frame = pinned ? undefined : frames()[step - 1];
  const moment = { done: frames().slice(0, step - open), [open ? "asked" : "now"]: frame, asks, guess, pinned };
  const focused = [...byId("view").querySelectorAll(".itemset")].indexOf(document.activeElement);
  byId("view").className = `view-${view}`;
  byId("view").replaceChildren(...[views[view].draw(moment)].flat());
  const isUncounted = open || frame?.answer === "pruned" || (asks && frame?.line === "step");
  byId("data").replaceChildren(...drawData(isUncounted ? 0 : currentItemset(), frame?.transaction));
  arrange();
  byId("view").querySelectorAll(".itemset")[focused]?.focus();
  byId("view").querySelector(".question")?.scrollIntoView({ block: "nearest" });
  showControls();
  writeAddress();
}

function showControls() {
  const { view, step, pinned, notation, asks, open } = place;
  for (const tab of byId("views").children) tab.setAttribute("aria-pressed", tab.id === `tab-${view}`);
  Object.assign(byId("slider"), { max: frames().length, value: step });
  byId("position").textContent = pinned ? "one itemset" : `step ${step} of ${frames().length}`;
  byId("spoken").textContent = [...document.querySelectorAll(".story")].map((story) => story.innerText).join(" ");
  byId("paper").checked = notation === "paper";
  byId("ask").checked = asks;
  byId("next").textContent = open ? "Reveal" : "Next →";
  byId("first").disabled = byId("back").disabled = step === 0;
  byId("last").disabled = byId("next").disabled = step === frames().length && !open;
}

function go(to, open = false, guess = undefined) {
  place.step = Math.max(0, Math.min(to, frames().length));
  Object.assign(place, { pinned: undefined, open: open && place.step > 0 });
  show(guess);
}

// Go to the step that decides on an itemset. With no one such step, pin the itemset.
function goToItemset(itemset) {
  const decides = (frame) => frame.itemset === itemset && frame.choices;
  const step = frames().findIndex(decides) + 1;
  if (step || !itemset || place.view === "result") return go(step, place.open);
  const first = frames().findIndex((frame) => frame.steps?.some((each) => each.itemset === itemset)) + 1;
  Object.assign(place, { step: first || frames().length, pinned: itemset, open: false });
  show();
}

// Change the view, and stay on the same itemset. The result opens whole.
function choose(view) {
  if (view === place.view) return;
  const itemset = view !== "result" && (currentItemset() ?? frames()[place.step - 1]?.steps?.[0].itemset);
  place.view = view;
  goToItemset(itemset || 0);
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

const actions = {
  first: () => go(0), back: () => go(place.step - 1), next, last: () => go(Infinity),
  paper: switchNotation, ask: switchAsking,
};
// A presenter's remote control sends PageUp and PageDown.
const keys = { Home: "first", ArrowLeft: "back", PageUp: "back", ArrowRight: "next", PageDown: "next", End: "last", p: "paper", a: "ask" };

for (const [id, action] of Object.entries(actions)) byId(id).addEventListener("click", action);
byId("slider").addEventListener("input", (event) => go(Number(event.target.value)));
byId("view").addEventListener("click", (event) => {
  const { itemset, choice } = event.target.closest("button")?.dataset ?? {};
  if (itemset) goToItemset(Number(itemset));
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
  else return;
  event.preventDefault();
});
window.addEventListener("resize", arrange);
window.addEventListener("hashchange", readAddress);
readAddress();
