// The lesson, and the elements that every view is made of. Names are only ever set as text.

const { opening, lessons } = JSON.parse(document.getElementById("content").textContent);
let lesson; // What content.py recorded, in the notation that is on show.

const byId = (id) => document.getElementById(id);
const say = (textbook, paper) => (lesson === lessons.paper ? paper : textbook);
const nameOf = (itemset) => lesson.itemsets[itemset].name;
const spell = (items) => items.map((item) => lesson.items[item]).join(lesson.between);
const plural = (number, noun) => `${number} ${noun}${number === 1 ? "" : "s"}`;
const isSubset = (small, large) => lesson.itemsets[small].items.every((item) => lesson.itemsets[large].items.includes(item));
const sizeOf = (itemset) => lesson.itemsets[itemset].items.length;
const stepFor = (run, itemset) => run.steps.find((step) => step.itemset === itemset);

// Children may be lists. One that is false, null or undefined is left out.
function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name === "onclick") element.onclick = value;
    else element.setAttribute(name, value);
  }
  element.append(...children.flat(Infinity).filter((child) => (child ?? false) !== false));
  return element;
}

// `html("p.note")` is a paragraph of the class "note". An object of attributes may come first.
function html(selector, ...children) {
  const [tag, ...classes] = selector.split(/[. ]+/);
  const attributes = children[0]?.constructor === Object ? children.shift() : {};
  return fill(document.createElement(tag), { class: classes.join(" ").trim(), ...attributes }, children);
}

function svg(tag, attributes, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

// The names of those looks that are on, as classes.
const looks = (flags) => Object.keys(flags).filter((look) => flags[look]).join(" ");

const indexed = (letter, index) => [letter, html("sub", index)];

// A captioned picture. Its frame scrolls if the picture cannot fit and still be read.
function figure(caption, ...picture) {
  return html("figure", html("figcaption", caption), html("div.frame", picture));
}

// What the short labels of some items stand for.
function itemKey(items) {
  const entries = items.filter((item) => lesson.labels[item] !== lesson.items[item]);
  return entries.length > 0 && html("p.item-key", entries.map((item) => [html("span.whole", html("b", lesson.labels[item]), " ", lesson.items[item]), " "]));
}

// A figure with several renditions of some items, fullest first: frames.js draws the first that fits.
// Each is a function, and all but the first call the items by their labels.
function fittedFigure(caption, items, renditions) {
  const element = figure(caption);
  element.lastChild.renditions = renditions;
  return fill(element, {}, [itemKey([...new Set(items)].sort((a, b) => a - b))]);
}

// Mark the figure that a phone should bring into view, if that is not the view's first.
function subjectIf(condition, element) {
  if (condition) element.classList.add("subject");
  return element;
}

// A part of a picture, with a note on what is missing.
const noted = (note, picture) => html("div.noted", picture, html("p.context", note));

// A row is its cells, after its looks. A phone may stack them, each after its heading.
function table(headings, rows) {
  const cell = (content, n) => html("td", typeof headings[n] === "string" ? { "data-heading": headings[n] } : {}, content);
  const row = ([look, ...cells]) => html(`tr.${look}`, cells.map(cell));
  return html("table", html("tr", headings.map((heading) => html("th", heading))), rows.map(row));
}

// Texts with commas between them. A line breaks inside one only if it must.
const series = (texts) => texts.map((text, n) => [html("span.whole", text, n + 1 < texts.length && ","), " "]);

// A paragraph whose lines break inside a set only if they must.
const prose = (look, text) => html(`p.${look}`, text.split(/(\{[^{}]*\}[,.;:]?)/).map((part, n) => (n % 2 ? html("span.whole", part) : part)));

const key = (entries) => Object.entries(entries).map(([look, text]) => [" ", html(`span.whole.key.${look}`, text)]);
