// Steps through every view, and gives what is wrong with the text on the screen.
({ leastSize, stride, scrolls }) => {
  const meet = (a, b) => ({
    left: Math.max(a.left, b.left), right: Math.min(a.right, b.right),
    top: Math.max(a.top, b.top), bottom: Math.min(a.bottom, b.bottom),
  });
  const hasArea = ({ left, right, top, bottom }) => right - left > 1 && bottom - top > 1;
  const all = (selector, within = document) => [...within.querySelectorAll(selector)].filter((each) => each.getClientRects().length);
  const isPhone = innerWidth < 500;

  // Each line of each text, less the space over and under its letters.
  function* lines() {
    const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
    while (walker.nextNode()) {
      const [text, parent, range] = [walker.currentNode.data.trim(), walker.currentNode.parentElement, new Range()];
      if (!text || parent.closest("#spoken, script")) continue;
      range.selectNode(walker.currentNode);
      const size = parseFloat(getComputedStyle(parent).fontSize) * (parent.getScreenCTM?.()?.a ?? 1);
      const frame = parent.closest(".frame, #sheet, footer");
      const covers = isPhone && Boolean(parent.closest(".story")); // It is opaque, and the rest scrolls under it.
      for (const { left, right, top, bottom } of range.getClientRects()) {
        const box = { left, right, top: top + size / 5, bottom: bottom - size / 5 };
        const seen = [frame, frame.closest("#sheet, footer")].reduce((part, each) => meet(part, each.getBoundingClientRect()), box);
        yield { text, size, frame, covers, box, seen };
      }
    }
  }

  function* faultsOfText() {
    const sorted = [...lines()].sort((a, b) => a.box.top - b.box.top);
    for (const [n, a] of sorted.entries()) {
      if (a.size < leastSize - 0.1) yield `${a.text} is ${a.size} px`;
      for (let m = n + 1; sorted[m]?.box.top < a.box.bottom; m++) {
        const b = sorted[m];
        if (a.covers === b.covers && hasArea(a.frame === b.frame ? meet(a.box, b.box) : meet(a.seen, b.seen))) yield `${a.text} overprints ${b.text}`;
      }
    }
    for (const element of all(scrolls ? "html, #sheet, .frame:has(> table)" : "html, #sheet, .frame, .story")) {
      const isTooTall = !scrolls && element.scrollHeight > element.clientHeight;
      if (isTooTall || element.scrollWidth > element.clientWidth) yield `${element.textContent.slice(0, 30)} scrolls`;
    }
  }

  function isInside(element, frame) {
    const [inner, outer] = [element, frame].map((each) => each.getBoundingClientRect());
    return inner.left > outer.left - 2 && inner.right < outer.right + 2 && inner.top > outer.top - 2 && inner.bottom < outer.bottom + 2;
  }

  function isOnScreen(element) {
    const box = element.getBoundingClientRect();
    const isCovered = all(".story").some((story) => !story.contains(element) && hasArea(meet(box, story.getBoundingClientRect())));
    return isInside(element, document.getElementById("sheet")) && !isCovered;
  }

  // A projector shows all that a step speaks of. A phone shows the words and one figure's part of it.
  function* faultsOfView() {
    const lit = "tr.current, tr.lit, .itemset.current, .node.lit, .state:is(.lit, .source) circle, .term.lit, .chip.lit, .rule .lit";
    const words = `.story, .coefficient .value, .skipped, ${isPhone ? ".echo" : ".loop .lit, .row.lit"}`;
    const figures = all("figure > .frame").map((frame) => all(lit, frame)).filter((parts) => parts.length);
    const isShown = (parts) => parts.every(isOnScreen);
    const hasOwnSubject = all(".subject").some((subject) => !all(lit, subject).length && isOnScreen(subject));
    const missing = [
      ...all(words).filter((each) => !isOnScreen(each)),
      ...figures.flat().filter((part) => !isInside(part, part.closest(".frame"))),
      ...(isPhone && (hasOwnSubject || figures.some(isShown)) ? [] : figures.flat().filter((part) => !isOnScreen(part))),
    ];
    yield* missing.map((each) => `${each.getAttribute("class")} ${each.textContent.slice(0, 30)} is out of view`);
  }

  const found = [];
  const slider = document.getElementById("slider");
  function walk(name) {
    for (let step = Number(slider.max); step > -stride; step -= stride) {
      slider.value = step;
      slider.dispatchEvent(new Event("input"));
      const faults = [...faultsOfText(), ...(step > 0 ? faultsOfView() : [])];
      found.push(...faults.map((fault) => `${name}, step ${slider.value}: ${fault}`));
    }
  }
  for (const tab of all("nav button")) {
    tab.click();
    const semirings = all("[data-semiring]").map((button) => button.dataset.semiring);
    if (!semirings.length) walk(tab.textContent);
    for (const semiring of semirings.filter((name) => name === "tropical" || name === "powerset")) { // The wordiest two.
      document.querySelector(`[data-semiring=${semiring}]`).click();
      walk(semiring);
    }
  }
  return found;
}
