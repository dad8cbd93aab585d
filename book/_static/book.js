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

  const boxes = document.querySelectorAll(
    ".bd-article :is(.benes-figure, div.math, pre, .highlight, .output, .pst-scrollable-table-container)",
  );
  function mark() {
    for (const box of boxes) {
      const scrolls = box.scrollWidth > box.clientWidth + 1;
      box.classList.toggle("scrolls", scrolls);
      if (scrolls) box.tabIndex = 0;
    }
  }
  const observer = new ResizeObserver(mark);
  boxes.forEach((box) => observer.observe(box));
});
