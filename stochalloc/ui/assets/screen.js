// The explorer in the browser. The server names regions and sends what each holds: HTML, or a picture for a plot.

const SETTLE = 700; // ms of rest after a drag, before held axes follow their pictures
const ZOOMS = { in: 1.6, out: 1 / 1.6, fit: 1e-9 };

class Screen {
  constructor(model, element) {
    this.model = model;
    this.contents = JSON.parse(model.snapshot);
    this.plots = new Map();
    this.root = element.appendChild(document.createElement("div"));
    this.root.className = "screen";
    Object.assign(this.root.dataset, { region: "page", lmSuppressShortcuts: "true" });
    this.root.toggleAttribute("data-own-page", model.is_page);
    this.line = new Line(model, () => this.showLine());
    this.pulse = this.line.watch(model.is_served);
    this.resizes = new ResizeObserver(() => this.measureSoon());
    listenToInputs(this.root, this.line, () => this.slid());
    this.root.addEventListener("click", (event) => this.clicked(event.target));
    this.root.addEventListener("keydown", (event) => event.key === "Escape" && this.enlarge(null));
    this.onFullscreen = () => document.fullscreenElement || this.enlarge(null);
    document.addEventListener("fullscreenchange", this.onFullscreen);
    model.on("msg:custom", (text) => this.receive(JSON.parse(text)));
    this.paint();
  }

  greet() {
    const projects = this.model.is_served && this.model.is_page ? storedEntries() : [];
    this.line.send("page.hello", { projects, sizes: this.measure(), theme: this.root.dataset.theme });
    // A notebook drops what is sent before its line to the kernel is open.
    if (!this.model.is_served) setTimeout(() => this.line.heard || !this.root.isConnected || this.greet(), PULSE);
  }

  receive(message) {
    this.line.replied(message);
    for (const [name, content] of Object.entries(message.regions)) {
      if (content === null) delete this.contents[name];
      else this.contents[name] = content;
    }
    for (const [order, details] of message.orders) this.obey(order, details);
    this.paint();
    this.tickSoon();
  }

  obey(order, details) {
    if (order === "download") saveFile(details.name, new Blob([decoded(details.bytes)]));
    if (order === "store" && !store(details)) this.line.send("project.not_stored");
    if (order === "fetch") this.line.send("project.fetched", storedText(details) ?? "", details);
    if (order === "forget") forget(details);
  }

  paint() {
    const isBusy = (control) => {
      const awaited = (part) => part.isTyping || part.isHeld || part.sent > this.line.heard;
      const parts = control.matches(".slider") ? [...control.querySelectorAll("input")] : [control];
      const answer = !control.matches("button") && parts.some(awaited);
      if (answer) control.closest("[data-region]").shown = null; // it is tried again with the next message
      return answer;
    };
    const fill = (region) => {
      const html = this.contents[region.dataset.region] ?? "";
      if (html !== region.shown) morph(region, (region.shown = html), isBusy);
      const inner = [...region.querySelectorAll("[data-region]")];
      inner.filter((child) => child.parentNode.closest("[data-region]") === region).forEach(fill);
    };
    const focused = this.root.getRootNode().activeElement;
    fill(this.root);
    if (focused && !focused.isConnected) this.focusView(); // a button that is gone, such as a lesson's
    this.root.dataset.theme = this.contents.theme || surroundingTheme();
    this.showLine();
    this.root.querySelectorAll(".slider").forEach((slider) => paintSlider(slider, false));
    if (this.contents.address && this.contents.address !== location.search) {
      history.replaceState(null, "", location.pathname + this.contents.address);
    }
    if (this.root.isConnected) this.paintPlots();
  }

  focusView() {
    const first = (selector) => this.root.querySelector(`main ${selector}`);
    (first(".panel .row button") ?? first(":is(button, input)"))?.focus({ preventScroll: true });
  }

  paintPlots() {
    for (const [element, plot] of this.plots) {
      if (element.isConnected) continue;
      plot.remove();
      this.plots.delete(element);
      this.resizes.unobserve(element);
    }
    for (const element of this.root.querySelectorAll("[data-plot]")) {
      const name = element.dataset.plot;
      if (!this.plots.has(element)) {
        const onClick = (item) => this.line.send("page.click", item, name);
        this.plots.set(element, new Plot(element, this.model.document.constructor, onClick));
        this.resizes.observe(element);
      }
      if (this.contents[name]) this.plots.get(element).show(this.contents[name], this.isSliding);
    }
  }

  // Width, height and scale of type, for each plot of which they have changed.
  measure() {
    const sizes = {};
    for (const element of this.root.querySelectorAll("[data-plot]")) {
      const size = [element.clientWidth, element.clientHeight, scaleOf(element)];
      if (size[1] && String(size) !== element.measured) sizes[element.dataset.plot] = size;
      element.measured = String(size);
    }
    return sizes;
  }

  measureSoon() {
    clearTimeout(this.measuring);
    this.measuring = setTimeout(() => {
      const sizes = this.measure();
      if (Object.keys(sizes).length) this.line.send("page.resize", sizes);
    }, 30);
  }

  slid() {
    this.isSliding = true;
    clearTimeout(this.settling);
    this.settling = setTimeout(() => {
      if ([...this.root.querySelectorAll("[type=range]")].some((thumb) => thumb.isHeld)) return this.slid();
      this.isSliding = false;
      this.paint();
    }, SETTLE);
  }

  // Whatever plays takes its next step only once the last is drawn, so a slow project plays slowly and skips nothing.
  tickSoon() {
    const clock = () => this.line.isIdle && this.root.querySelector("[data-tick]");
    if (!clock() || this.ticking) return;
    this.ticking = setTimeout(() => {
      this.ticking = null;
      if (clock()) this.line.send(clock().dataset.tick);
    }, Number(clock().dataset.every));
  }

  // The buttons that need no server.
  async clicked(target) {
    const menu = target.closest(".tools details");
    if (menu && target.closest("button")) menu.open = false;
    const button = target.closest("[data-do]");
    if (!button) return;
    const action = button.dataset.do;
    const card = button.closest(".card");
    const plot = this.plots.get(card?.querySelector("[data-plot]"));
    if (action === "skip") this.focusView();
    if (action === "sidebar") this.root.toggleAttribute("data-own-toggled");
    if (action === "theme") this.line.send("page.theme", this.root.dataset.theme === "dark" ? "light" : "dark");
    if (action === "enlarge") this.enlarge(card.hasAttribute("data-own-large") ? null : card);
    if (action in ZOOMS) plot.zoom(ZOOMS[action]);
    if (action === "png" || action === "svg") {
      saveFile(`${button.dataset.name}.${action}`, await plot.image(action, getComputedStyle(this.root)));
    }
  }

  enlarge(card) {
    const before = this.root.querySelector("[data-own-large]");
    if (!before && !card) return;
    before?.removeAttribute("data-own-large");
    card?.setAttribute("data-own-large", "");
    if (card) this.root.requestFullscreen?.().catch(() => {});
    else if (document.fullscreenElement) document.exitFullscreen();
    this.measureSoon();
  }

  showLine() {
    this.root.toggleAttribute("data-own-lost", Boolean(this.line.isLost));
    this.root.toggleAttribute("data-own-idle", this.line.sent > 0 && this.line.isIdle);
    this.root.ariaBusy = String(this.line.busy);
  }

  remove() {
    clearInterval(this.pulse);
    document.removeEventListener("fullscreenchange", this.onFullscreen);
    this.plots.forEach((plot) => plot.remove());
  }
}

const scaleOf = (element) =>
  element.closest("[data-own-large]") ? Math.min(Math.max(Math.round(element.clientWidth / 65) / 10, 1), 2.2) : 1;

function surroundingTheme() {
  const { dataset, classList } = document.body;
  return dataset.jpThemeLight === "false" || classList.contains("vscode-dark") ? "dark" : "light";
}

export function render({ model, el }) {
  const screen = new Screen(model, el);
  model.on("remove", () => screen.remove());
  const begin = () => {
    if (!screen.root.clientWidth) return void setTimeout(begin, 20); // it is not laid out yet
    screen.paint();
    screen.greet();
  };
  setTimeout(begin);
}
