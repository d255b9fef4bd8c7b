// The explorer in the browser. The server names regions and sends what each holds: HTML, or a picture for a plot.

const SETTLE = 700; // ms of rest after a drag, before held axes follow their pictures
const ZOOMS = { in: 1.6, out: 1 / 1.6, fit: 1e-9 };

class Screen {
  constructor(model, element) {
    this.model = model;
    this.contents = JSON.parse(model.snapshot);
    this.plots = new Map();
    this.grids = new Map();
    this.isPage = model.is_served && model.is_page;
    this.projects = new ProjectStore();
    this.root = element.appendChild(document.createElement("div"));
    this.root.className = "screen";
    Object.assign(this.root.dataset, { region: "page", lmSuppressShortcuts: "true" });
    this.root.toggleAttribute("data-own-page", model.is_page);
    this.rooms = model.get_child("rooms"); // Panel objects, each of which waits in the lobby until its card is shown
    this.lobby = element.appendChild(Object.assign(document.createElement("div"), { hidden: true }));
    this.lobby.append(...this.rooms);
    this.line = new Line(model, () => this.showLine());
    this.pulse = this.line.watch(model.is_served);
    this.resizes = new ResizeObserver(() => this.measureSoon());
    listenToInputs(this.root, this.line, () => this.slid());
    this.root.addEventListener("click", (event) => this.clicked(event));
    (this.isPage ? document : this.root).addEventListener("keydown", (event) => this.pressed(event));
    if (this.isPage) addEventListener("popstate", () => this.wentBack());
    if (this.isPage) fitToDevice();
    this.onFullscreen = () => document.fullscreenElement || this.enlarge(null);
    document.addEventListener("fullscreenchange", this.onFullscreen);
    model.on("msg:custom", (text) => this.receive(JSON.parse(text)));
    this.paint();
  }

  greet() {
    const kept = this.isPage ? this.projects.greeting() : { projects: [] };
    this.line.send("page.hello", { ...kept, sizes: this.measure(), theme: this.root.dataset.theme });
  }

  receive(message) {
    if (!this.line.takes(message)) return;
    if (message.whole) this.contents = {};
    for (const [name, content] of Object.entries(message.regions)) {
      if (content === null) delete this.contents[name];
      else this.contents[name] = content;
    }
    for (const [order, details] of this.line.newOrders(message)) this.obey(order, details);
    this.paint();
    this.tickSoon();
  }

  obey(order, details) {
    if (order === "download") saveFile(details.name, new Blob([decoded(details.bytes)]));
    if (order === "store") this.line.send("project.stored", this.projects.write(details), details.key);
    if (order === "fetch") this.line.send("project.fetched", this.projects.read(details) ?? "", details);
    if (order === "forget") this.projects.forget(details);
    if (order === "tabulator" && !this.Tabulator) {
      this.Tabulator = tabulatorFrom(details);
      this.root.before(Object.assign(document.createElement("style"), { textContent: details.styles }));
    }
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
    if (focused && !focused.isConnected) this.refocus(focused);
    this.root.dataset.theme = this.contents.theme || surroundingTheme();
    this.showLine();
    this.root.querySelectorAll(".slider").forEach((slider) => paintSlider(slider, false));
    if (this.isPage && this.contents.address) this.showAddress();
    if (!this.root.isConnected) return;
    this.showOpenView();
    this.paintPlots();
    this.paintGrids();
    this.seatGuests();
  }

  seatGuests() {
    this.rooms.forEach((room, number) => {
      const place = this.root.querySelector(`[data-guest="${number}"]`) ?? this.lobby;
      if (room.parentNode !== place) place.append(room);
    });
  }

  // Another view, project or step of a lesson is a new entry in the browser's history. A slider only changes the entry.
  showAddress() {
    const { address, place } = this.contents;
    if (this.line.heard < this.returning) return;
    const isNew = this.place && place !== this.place && !this.returning;
    if (isNew || address !== location.search) history[isNew ? "pushState" : "replaceState"](null, "", location.pathname + address);
    Object.assign(this, { place, returning: 0 });
    const parts = Object.entries(this.contents).filter(([name]) => name.startsWith("visit "));
    const visit = [address, ...parts.flat()];
    if (visit.some((part, index) => part !== this.visit?.[index])) {
      this.projects.keepVisit(Object.fromEntries(parts.map(([name, part]) => [name.slice("visit ".length), part])));
    }
    this.visit = visit;
  }

  // On a phone the strip of views scrolls sideways.
  showOpenView() {
    const open = this.root.querySelector(".views [aria-selected=true]");
    if (!open || open.textContent === this.openView) return;
    this.openView = open.textContent;
    open.parentNode.scrollLeft += open.getBoundingClientRect().right - open.parentNode.getBoundingClientRect().right;
  }

  wentBack() {
    this.enlarge(null);
    this.returning = this.line.send("page.back", location.search);
  }

  pressed(event) {
    if (event.defaultPrevented) return;
    if (event.key === "Escape") {
      const entry = this.root.querySelector(".entry .close");
      const menu = this.root.querySelector(".tools details[open]");
      if (menu) this.close(menu);
      else if (entry) entry.click();
      else this.enlarge(null);
    }
    const action = undoOrRedo(event);
    if (!action || event.composedPath()[0].matches("textarea")) return;
    event.preventDefault();
    event.stopPropagation();
    this.line.send(`page.${action}`);
  }

  // The control that had the focus has gone. Only a lesson's button hands it to another, which a space would press.
  refocus(gone) {
    const next = gone.dataset.key?.startsWith("lesson.") && gone.dataset.key !== "lesson.term" && this.root.querySelector("main .panel .row button");
    (next || this.root.querySelector("main"))?.focus({ preventScroll: true });
  }

  // Tabulator is asked for when the first editor appears.
  paintGrids() {
    for (const [element, grid] of this.grids) {
      if (element.isConnected) continue;
      grid.remove();
      this.grids.delete(element);
    }
    for (const element of this.root.querySelectorAll("[data-grid]")) {
      if (!this.Tabulator) return void (this.line.heard && (this.tabulatorRequest ??= this.line.send("page.tabulator")));
      if (!this.grids.has(element)) this.grids.set(element, new Grid(element, this.Tabulator, this.line));
      const text = this.contents[element.closest(".card").dataset.region.replace(/^card/, "data")];
      if (text) this.grids.get(element).show(text);
    }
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
      const text = this.contents[`data ${name}`];
      if (text) this.plots.get(element).show(text, this.isSliding);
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
      this.measuring = null;
      if (Object.keys(sizes).length) this.line.send("page.resize", sizes);
      this.showLine();
    }, 30);
    this.showLine();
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
  async clicked({ target, detail }) {
    const edit = target.closest("[data-edit]");
    const isRepeat = edit?.dataset.edit === "delete" && detail > 1; // a double click would delete the next row too
    const grid = edit && this.grids.get(edit.closest(".editor").querySelector("[data-grid]"));
    if (isRepeat) grid?.select(grid.cursor);
    else grid?.act(edit.dataset.edit, edit.dataset.cell);
    const menu = target.closest(".tools details");
    if (menu && target.closest("button")) this.close(menu);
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
      saveFile(`${button.dataset.name}.${action}`, await plot.image(action, getComputedStyle(this.root).getPropertyValue("--paper").trim()));
    }
  }

  close(menu) {
    menu.open = false;
    menu.querySelector("summary").focus();
  }

  enlarge(card) {
    const before = this.root.querySelector("[data-own-large]");
    if (!before && !card) return;
    before?.removeAttribute("data-own-large");
    const plot = card?.querySelector("[data-plot]");
    if (plot) plot.usualSize = [plot.clientWidth, plot.clientHeight];
    card?.setAttribute("data-own-large", "");
    if (card) this.root.requestFullscreen?.().catch(() => {});
    else if (document.fullscreenElement) document.exitFullscreen();
    this.measureSoon();
  }

  showLine() {
    this.root.toggleAttribute("data-own-lost", Boolean(this.line.isLost));
    this.root.toggleAttribute("data-own-idle", this.line.sent > 0 && this.line.isIdle && !this.measuring);
    this.root.ariaBusy = String(this.line.busy);
  }

  remove() {
    clearInterval(this.pulse);
    document.removeEventListener("fullscreenchange", this.onFullscreen);
    [...this.plots.values(), ...this.grids.values()].forEach((part) => part.remove());
  }
}

// The type of an enlarged plot grows, but never so far that less would fit than before.
function scaleOf(element) {
  if (!element.closest("[data-own-large]")) return 1;
  const [width, height] = element.usualSize ?? [0, 0];
  const most = Math.min(element.clientWidth / Math.max(width, 650), element.clientHeight / height, 2.2);
  return Math.max(Math.floor(10 * most) / 10, 1);
}

// Without this tag, a phone lays the page out as for a desktop and shrinks it. Panel's plain page has none.
function fitToDevice() {
  if (document.querySelector("meta[name=viewport]")) return;
  document.head.append(Object.assign(document.createElement("meta"), { name: "viewport", content: "width=device-width, initial-scale=1" }));
}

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
