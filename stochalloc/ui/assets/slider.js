// One or two native range inputs, each paired with a number box. A typed value may lie beyond the track.
export function render({ model, el }) {
  const make = (tag, parent, properties) => parent.appendChild(Object.assign(document.createElement(tag), properties));
  const head = make("div", el, { className: "head" });
  const name = make("span", head, { className: "name" });
  const track = make("div", el, { className: "track" });
  const values = () => [model.value].flat();
  const paired = values().length === 2;
  track.classList.toggle("paired", paired);

  const send = (index, value) => {
    const changed = values();
    changed[index] = value;
    model.value = paired ? changed : value;
  };
  const inputs = values().map((_, index) => {
    const box = make("input", head, { type: "number", step: "any" });
    const thumb = make("input", track, { type: "range", step: "any" });
    const snap = (value) => Number((Math.round(value / model.step) * model.step).toPrecision(12));
    const move = (value) => {
      const low = paired && index === 1 ? values()[0] : thumb.min;
      const high = paired && index === 0 ? values()[1] : thumb.max;
      send(index, Math.min(Math.max(value, low), high));
      show();
    };
    thumb.addEventListener("input", () => {
      const atEnd = thumb.value === thumb.min || thumb.value === thumb.max;
      move(atEnd ? thumb.valueAsNumber : snap(thumb.valueAsNumber));
    });
    thumb.addEventListener("keydown", (event) => {
      const steps = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1, PageUp: 10, PageDown: -10 }[event.key];
      if (!steps) return;
      event.preventDefault();
      move(snap(values()[index] + steps * model.step));
    });
    box.addEventListener("change", () => (Number.isFinite(box.valueAsNumber) ? send(index, box.valueAsNumber) : show()));
    return { box, thumb };
  });

  function show() {
    name.textContent = `${model.label} `;
    make("i", name, { textContent: model.symbol });
    const now = values();
    const low = Math.min(model.start, ...now);
    const high = Math.max(model.end, ...now);
    inputs.forEach(({ box, thumb }, index) => {
      const label = paired ? `${model.label}, ${["lower", "upper"][index]}` : model.label;
      Object.assign(thumb, { min: low, max: high, value: now[index], ariaLabel: label });
      Object.assign(box, { value: Number(now[index].toPrecision(6)), ariaLabel: label });
    });
    const share = (value) => `${(100 * (value - low)) / (high - low || 1)}%`;
    track.style.setProperty("--from", paired ? share(now[0]) : "0%");
    track.style.setProperty("--to", share(now.at(-1)));
    // When the thumbs meet, the one that can still move must be on top.
    inputs[0].thumb.style.zIndex = now[0] > (low + high) / 2 ? 2 : 0;
  }
  for (const property of ["value", "start", "end", "label"]) model.on(property, show);
  show();
}
