// Keeps figures legible on a phone, and lets a keyboard reach whatever scrolls sideways.
document.addEventListener("DOMContentLoaded", () => {
  const SMALLEST_SCALE = 0.68; // of a figure's own width; its 9-point labels are then 8.5 pixels

  for (const image of document.querySelectorAll(".cell_output img")) {
    const box = Object.assign(document.createElement("div"), { className: "benes-figure" });
    const hint = Object.assign(document.createElement("div"), {
      className: "benes-scroll-hint",
      textContent: "Scroll the figure sideways to see the rest.",
    });
    const shown = image.closest("a") ?? image;
    shown.replaceWith(box, hint);
    box.append(shown);
    const width = parseFloat(image.style.width || image.getAttribute("width"));
    if (width) image.style.minWidth = `${SMALLEST_SCALE * width}px`;
  }

  // A full stop after inline maths must not begin a line.
  for (const maths of document.querySelectorAll("span.math")) {
    const next = maths.nextSibling;
    const stop = next?.nodeType === Node.TEXT_NODE && next.data.match(/^[.,;:?!)]+/);
    if (!stop) continue;
    const pair = Object.assign(document.createElement("span"), { className: "benes-together" });
    maths.replaceWith(pair);
    pair.append(maths, stop[0]);
    next.data = next.data.slice(stop[0].length);
  }

  const observer = new ResizeObserver((entries) => {
    const boxes = entries.map(({ target }) => [target, target.scrollWidth > target.clientWidth + 1]);
    for (const [box, scrolls] of boxes) {
      box.classList.toggle("scrolls", scrolls);
      if (scrolls) box.tabIndex = 0;
    }
  });
  const mayScroll = ".benes-figure, span.math, pre, .highlight, .output, .pst-scrollable-table-container";
  document.querySelectorAll(`.bd-article :is(${mayScroll})`).forEach((box) => observer.observe(box));
});
