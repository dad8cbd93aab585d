(async (root) => {
  const sliders = [...root.querySelectorAll("input")];
  const marks = root.querySelectorAll(".benes-mark");
  const readout = root.querySelector(".benes-readout");
  const error = root.querySelector(".benes-error");
  let data;
  try {
    const bytes = Uint8Array.from(atob(root.dataset.frames), (c) => c.charCodeAt(0));
    const unpacked = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
    data = await new Response(unpacked).json();
  } catch (cause) {
    error.textContent = `This browser could not load the sliders: ${cause.message}`;
    return;
  }

  function show() {
    let index = 0;
    sliders.forEach((slider, i) => {
      const text = data.values[i][slider.value];
      slider.setAttribute("aria-valuetext", text);
      slider.previousElementSibling.querySelector("b").textContent = text;
      index = index * data.values[i].length + Number(slider.value);
    });
    const frame = data.frames[index];
    marks.forEach((mark, i) => mark.setAttribute("d", data.paths[frame.paths[i]]));
    error.textContent = frame.error;
    readout.replaceChildren(...frame.readout.map(([label, text]) => {
      const item = document.createElement("span");
      const value = document.createElement("b");
      value.textContent = text;
      item.append(`${label}: `, value);
      return item;
    }));
  }

  for (const slider of sliders) {
    slider.addEventListener("input", show);
    slider.disabled = false;
  }
  show();
})(document.currentScript.parentElement);
