// Steps through every view, and gives what is wrong with the text on the screen.
({ leastSize, stride, scrolls }) => {
  const meet = (a, b) => ({
    left: Math.max(a.left, b.left), right: Math.min(a.right, b.right),
    top: Math.max(a.top, b.top), bottom: Math.min(a.bottom, b.bottom),
  });
  const hasArea = ({ left, right, top, bottom }) => right - left > 1 && bottom - top > 1;

  // Each line of each text, less the space over and under its letters.
  function* lines() {
    const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
    while (walker.nextNode()) {
      const [text, parent, range] = [walker.currentNode.data.trim(), walker.currentNode.parentElement, new Range()];
      if (!text || parent.closest("#spoken")) continue;
      range.selectNode(walker.currentNode);
      const size = parseFloat(getComputedStyle(parent).fontSize) * (parent.getScreenCTM?.().a ?? 1);
      const frame = parent.closest(".frame, .view-together .story, #sheet, footer");
      for (const { left, right, top, bottom } of range.getClientRects()) {
        const box = { left, right, top: top + size / 5, bottom: bottom - size / 5 };
        const seen = [frame, frame.closest("#sheet, footer")].reduce((all, each) => meet(all, each.getBoundingClientRect()), box);
        yield { text, size, frame, box, seen };
      }
    }
  }

  function* faults() {
    const all = [...lines()];
    for (const [n, a] of all.entries()) {
      if (a.size < leastSize - 0.1) yield `${a.text} is ${a.size} px`;
      for (const b of all.slice(0, n)) {
        if (hasArea(a.frame === b.frame ? meet(a.box, b.box) : meet(a.seen, b.seen))) yield `${a.text} overprints ${b.text}`;
      }
    }
    for (const element of document.querySelectorAll(scrolls ? "html, #sheet" : "html, #sheet, .frame, .story")) {
      const isTooTall = !scrolls && element.scrollHeight > element.clientHeight;
      if (isTooTall || element.scrollWidth > element.clientWidth) yield `${element.textContent.slice(0, 30)} scrolls`;
    }
  }

  const found = [];
  const slider = document.getElementById("slider");
  for (const tab of document.querySelectorAll("nav button")) {
    tab.click();
    for (let step = Number(slider.max); step > -stride; step -= stride) {
      slider.value = step;
      slider.dispatchEvent(new Event("input"));
      found.push(...[...faults()].map((fault) => `${location.hash}: ${fault}`));
    }
  }
  return found;
}
