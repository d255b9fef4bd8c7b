// Builds the Bokeh models that a blueprint describes, and keeps them in step with it.
export function render({ model, el }) {
  const built = new Map();
  const doc = new (Bokeh.require("document").Document)();
  let views;

  function resolved(value) {
    if (Array.isArray(value)) return value.map(resolved);
    if (value === null || typeof value !== "object") return value;
    if ("ref" in value) return built.get(value.ref).instance;
    if ("floats" in value) return new Float64Array(Uint8Array.from(atob(value.floats), (c) => c.charCodeAt(0)).buffer);
    return Object.fromEntries(Object.entries(value).map(([name, part]) => [name, resolved(part)]));
  }

  function made(key, type, properties) {
    const instance = new Bokeh.Models[type](properties);
    if (instance.tags.includes("clickable")) {
      instance.selected.properties.indices.change.connect(() => {
        const [index] = instance.selected.indices;
        if (index === undefined) return;
        model.send_msg({ clicked: key, index });
        instance.selected.indices = [];
      });
    }
    return instance;
  }

  function start(plot) {
    plot.sizing_mode = "stretch_both";
    let waiting;
    plot.on_change([plot.properties.inner_width, plot.properties.inner_height], () => {
      clearTimeout(waiting);
      waiting = setTimeout(() => model.send_msg({ size: [plot.inner_width, plot.inner_height] }), 60);
    });
    plot.x_range.change.connect(() => reveal(plot));
    doc.add_root(plot);
    views = Bokeh.embed.add_document_standalone(doc, el).then((found) => {
      found.get(plot).canvas_view.events_el.style.touchAction = "pan-y"; // a finger still scrolls the page
      return found;
    });
  }

  function update() {
    if (!model.blueprint) return;
    const plan = JSON.parse(model.blueprint);
    for (const [key, { type, ...properties }] of Object.entries(plan)) {
      const entry = built.get(key) ?? { texts: {} };
      const changes = {};
      for (const [name, value] of Object.entries(properties)) {
        const text = JSON.stringify(value);
        if (text !== entry.texts[name]) changes[name] = resolved(value);
        entry.texts[name] = text;
      }
      if ("bounds" in changes) Object.assign(changes, properties); // a new range ends any zoom
      if (entry.instance) entry.instance.setv(changes);
      else entry.instance = made(key, type, changes);
      built.set(key, entry);
    }
    for (const key of built.keys()) if (!(key in plan)) built.delete(key);
    const plot = built.get("plot").instance;
    if (!views) start(plot);
    reveal(plot);
  }

  el.style.cssText += "position: absolute; inset: 0; display: flex";
  model.on("blueprint", update);
  model.on("remove", async () => {
    (await views)?.clear();
    Bokeh.documents.splice(Bokeh.documents.indexOf(doc) >>> 0, 1);
  });
  update();
}
