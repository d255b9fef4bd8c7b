// Builds the BokehJS models that a picture's blueprint describes, and keeps them in step with each new one.

const RANGES = ["x range", "y range"];

// The models of one blueprint, by key.
class Models {
  constructor(onClick) {
    this.built = new Map();
    this.onClick = onClick;
  }

  get(key) {
    return this.built.get(key)?.instance;
  }

  update(blueprint, skipped = []) {
    for (const [key, { type, ...properties }] of Object.entries(blueprint)) {
      if (skipped.includes(key)) continue;
      const entry = this.built.get(key) ?? { texts: {} };
      const changes = {};
      for (const [name, value] of Object.entries(properties)) {
        const text = JSON.stringify(value);
        if (text !== entry.texts[name]) changes[name] = this.resolved(value);
        entry.texts[name] = text;
      }
      if ("bounds" in changes) Object.assign(changes, properties); // a new range ends any zoom
      if (entry.instance) this.change(entry.instance, changes);
      else entry.instance = this.made(key, type, changes);
      this.built.set(key, entry);
    }
    for (const key of this.built.keys()) if (!(key in blueprint)) this.built.delete(key);
    reveal(this.get("plot"));
  }

  // New data is announced as streamed. As an ordinary change, it would also have the whole legend built again.
  change(instance, { data, ...others }) {
    instance.setv(others);
    if (!data) return;
    instance.setv({ data }, { silent: true, check_eq: false });
    instance.streaming.emit();
  }

  resolved(value) {
    if (Array.isArray(value)) return value.map((part) => this.resolved(part));
    if (value === null || typeof value !== "object") return value;
    if ("ref" in value) return this.get(value.ref);
    if ("floats" in value) return new Float64Array(decoded(value.floats).buffer);
    return Object.fromEntries(Object.entries(value).map(([name, part]) => [name, this.resolved(part)]));
  }

  made(key, type, properties) {
    const instance = new Bokeh.Models[type](properties);
    if (!instance.tags.includes("clickable")) return instance;
    instance.selected.properties.indices.change.connect(() => {
      const [index] = instance.selected.indices;
      if (index === undefined) return;
      instance.selected.indices = [];
      this.onClick([key, index]);
    });
    return instance;
  }

  async mount(element, Document) {
    const plot = this.get("plot");
    plot.x_range.change.connect(() => reveal(plot));
    this.document = new Document();
    this.document.config.notifications = null;
    this.document.add_root(plot);
    this.view = (await Bokeh.embed.add_document_standalone(this.document, element)).get(plot);
    spareStyleLookups(this.view);
    this.view.canvas_view.events_el.style.touchAction = "pan-y"; // a finger still scrolls the page
    await this.view.ready;
  }

  remove() {
    if (!this.document) return;
    this.document.clear();
    Bokeh.documents.splice(Bokeh.documents.indexOf(this.document), 1);
  }
}

// The plot in one card. Its work is queued, since building a view takes several turns of the event loop.
class Plot {
  constructor(element, Document, onClick) {
    Object.assign(this, { element, Document, models: new Models(onClick), work: Promise.resolve() });
  }

  // With `hold`, an axis that still measures the same thing stays where it is.
  show(text, hold) {
    if (text === this.text && (hold || !this.isHeld)) return;
    this.text = text;
    this.isHeld = hold;
    this.work = this.work.then(() => text === this.text && this.draw(JSON.parse(text), hold)).catch(console.error);
  }

  async draw(picture, hold) {
    const isSame = (side) => picture.measures[side] && picture.measures[side] === this.picture?.measures[side];
    const held = RANGES.filter((_, side) => hold && isSame(side));
    this.picture = picture;
    Object.assign(picture.blueprint.plot, { sizing_mode: "stretch_both" });
    this.models.update(picture.blueprint, held);
    if (!this.models.document) await this.models.mount(this.element, this.Document);
  }

  zoom(factor) {
    for (const range of RANGES.map((key) => this.models.get(key))) {
      const whole = range.reset_end - range.reset_start;
      const half = Math.min((range.end - range.start) / factor, whole) / 2;
      const middle = Math.min(Math.max((range.start + range.end) / 2, range.reset_start + half), range.reset_end - half);
      range.setv({ start: middle - half, end: middle + half });
    }
  }

  async image(type, paper) {
    await this.work;
    return image(this.models.view, type, this.picture.title, paper);
  }

  remove() {
    this.text = null;
    this.work.then(() => this.models.remove());
  }
}

function decoded(base64) {
  const letters = atob(base64);
  const bytes = new Uint8Array(letters.length);
  for (let place = 0; place < letters.length; place++) bytes[place] = letters.charCodeAt(place);
  return bytes;
}

// Before each use of a colour or a font, BokehJS asks whether a style sheet overrides it, which takes a third of a
// paint. A blueprint has all its own colours and fonts, so its plot is spared. Other plots in a notebook are not.
function spareStyleLookups(view) {
  let owner = view.visuals.outline_line;
  while (owner && !Object.hasOwn(owner, "_get_css_value")) owner = Object.getPrototypeOf(owner);
  if (!owner) return;
  if (!owner.sparedDocuments) {
    const lookUp = owner._get_css_value;
    owner.sparedDocuments = new WeakSet();
    owner._get_css_value = function (name) {
      return owner.sparedDocuments.has(this.obj.model.document) ? "" : lookUp.call(this, name);
    };
  }
  owner.sparedDocuments.add(view.model.document);
}
