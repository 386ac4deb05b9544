// What can be done only once the browser has laid a view out.

const phone = matchMedia("(max-width: 860px)"); // As in page.css.
const isTooWide = (element) => element.scrollWidth > element.clientWidth;
const scrolls = (element) => isTooWide(element) || element.scrollHeight > element.clientHeight;

// The box around the parts of a frame that the step speaks of, if it has any.
function focusOf(frame) {
  const kinds = [".current:not(.link)", ".lit:not(.node-link), g.walked, g.source", ".source"];
  const parts = kinds.map((kind) => [...frame.querySelectorAll(kind)]);
  const boxes = parts.find((some) => some.length)?.map((part) => part.getBoundingClientRect());
  if (!boxes) return undefined;
  const [left, top] = ["left", "top"].map((side) => Math.min(...boxes.map((box) => box[side])));
  const [right, bottom] = ["right", "bottom"].map((side) => Math.max(...boxes.map((box) => box[side])));
  return new DOMRect(left, top, right - left, bottom - top);
}

// Set a frame's type as large as it can be without scrolling. A drawing scales itself.
function chooseTypeSize(frame) {
  for (const size of ["1.125rem", "1rem", "var(--least)"].slice(frame.querySelector(".drawing, .noted") ? -1 : 0)) {
    frame.style.setProperty("--fit", size);
    if (!scrolls(frame)) return;
  }
}

// Draw the first of a frame's `renditions` that will do. The first must fit whole. A later one may
// scroll, if all that the step speaks of can be in view at once.
function chooseRendition(frame) {
  for (const [n, draw] of frame.renditions.entries()) {
    frame.replaceChildren(draw());
    frame.classList.toggle("labelled", n > 0);
    chooseTypeSize(frame);
    const { width, height } = focusOf(frame) ?? new DOMRect();
    if (!scrolls(frame) || (n > 0 && width <= frame.clientWidth && height <= frame.clientHeight)) return;
  }
}

// Bring what the step speaks of to the middle of its frame, unless it is in view already.
function scrollFrame(frame) {
  const [inner, outer] = [focusOf(frame), frame.getBoundingClientRect()];
  if (!inner) return;
  const shift = (start, size, room) => (start >= 0 && start + size <= room ? 0 : start - Math.max(0, room - size) / 2);
  frame.scrollTop += shift(inner.top - outer.top, inner.height, frame.clientHeight);
  frame.scrollLeft += shift(inner.left - outer.left, inner.width, frame.clientWidth);
}

// If the transactions would crowd the view out, each takes one line, and then labels for names.
function fitData(draw) {
  const rem = parseFloat(getComputedStyle(document.documentElement).fontSize);
  for (const [isFlat, isBrief] of [[phone.matches, false], [true, false], [true, true]]) {
    byId("data").classList.toggle("flat", isFlat);
    byId("data").replaceChildren(...draw(isBrief));
    if (phone.matches || byId("data").offsetHeight <= 6.5 * rem) return;
  }
}

function fitFrames() {
  const frames = [...document.querySelectorAll(".frame")].filter((frame) => frame.offsetParent);
  for (const frame of frames) (frame.renditions ? chooseRendition : chooseTypeSize)(frame);
  for (const frame of frames) {
    if (scrolls(frame)) frame.tabIndex = 0; // The keyboard can then scroll it.
    scrollFrame(frame);
  }
  document.querySelectorAll(".lattice").forEach(drawLinks);
}

// Scroll the sheet to the story and the figure that it is about, unless the figure is in view.
// On a phone the story stays at the top while the rest scrolls under it.
// `scrollIntoView` would also scroll a notebook or a site that holds this page.
function scrollSheet() {
  const [sheet, story] = [byId("sheet"), byId("view").querySelector(".story")];
  const candidates = phone.matches ? [".subject", "figure"] : [".columns"];
  const subject = candidates.map((each) => byId("view").querySelector(each)).find(Boolean) ?? byId("view");
  const [room, box] = [sheet.getBoundingClientRect(), subject.getBoundingClientRect()];
  const top = room.top + (subject.contains(story) ? 0 : story.offsetHeight);
  sheet.scrollTop += Math.ceil(Math.min(box.top - top, Math.max(0, box.bottom - room.bottom)));
}
