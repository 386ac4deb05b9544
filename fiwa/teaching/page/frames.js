// What can be done only once the browser has laid a view out.

const isTooWide = (element) => element.scrollWidth > element.clientWidth;
const scrolls = (element) => isTooWide(element) || element.scrollHeight > element.clientHeight;

// Set each frame's type as large as it can be without scrolling, or else let the keyboard scroll it.
function fitFrames() {
  for (const frame of document.querySelectorAll("figure > .frame, .of-polynomial .frame")) {
    for (const size of ["1.125rem", "1rem", "var(--least)"]) {
      frame.style.setProperty("--fit", size);
      if (!scrolls(frame)) break;
    }
    if (scrolls(frame)) frame.tabIndex = 0;
  }
}

// Scroll each frame, but never the page, to what is current in it.
function scrollFrames() {
  for (const frame of document.querySelectorAll(".frame")) {
    const target = frame.querySelector(".current") ?? frame.querySelector(".node.lit, .state.lit, .term.lit, tr.lit") ?? frame.querySelector("tr.source");
    if (!target) continue;
    const [inner, outer] = [target, frame].map((element) => element.getBoundingClientRect());
    if (inner.bottom > outer.bottom) frame.scrollTop = inner.bottom - outer.bottom + inner.height;
    if (inner.right > outer.right) frame.scrollLeft = inner.right - outer.right + 8;
  }
}

function arrange() {
  fitFrames();
  scrollFrames();
  document.querySelectorAll(".lattice").forEach(drawLinks);
}
