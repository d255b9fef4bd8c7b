// An editor that works like a spreadsheet. Tabulator draws the rows that are in sight. One text box lies over the
// selected cell and never loses the focus, so that no key is lost while the rows are drawn again.
// An edit is shown at once, and the server's rows take over once it has answered every edit.

const ROW_HEIGHT = 26;
const MOVES = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1], PageUp: [-10, 0], PageDown: [10, 0] };

class Grid {
  constructor(element, Tabulator, line) {
    Object.assign(this, { element, line, columns: [], rows: [], items: [], wrong: {}, sent: 0 });
    this.cursor = this.anchor = { row: 0, column: 0 };
    const options = { height: "100%", layout: "fitColumns", rowHeight: ROW_HEIGHT, keybindings: false, index: "number" };
    this.table = new Tabulator(element.appendChild(document.createElement("div")), {
      ...options,
      columnDefaults: { headerSort: false },
      rowFormatter: (row) => this.paintRow(Object.assign(row.getElement(), { number: row.getData().number - 1 })),
    });
    this.built = new Promise((done) => this.table.on("tableBuilt", done));
    for (const event of ["scrollVertical", "scrollHorizontal", "renderComplete", "columnResized"]) {
      this.table.on(event, () => this.paint());
    }
    this.box = element.appendChild(Object.assign(document.createElement("input"), { className: "cursor", spellcheck: false }));
    this.listen();
  }

  listen() {
    const { box, element } = this;
    box.addEventListener("keydown", (event) => this.pressed(event));
    box.addEventListener("input", () => this.mode || this.setMode("typing"));
    box.addEventListener("blur", () => this.commit());
    box.addEventListener("focus", () => this.paint());
    box.addEventListener("paste", (event) => this.pasted(event));
    box.addEventListener("copy", (event) => this.copied(event));
    box.addEventListener("cut", (event) => this.copied(event) && this.fillSelection(""));
    element.addEventListener("pointerdown", ({ pointerType }) => (this.isTouch = pointerType === "touch"));
    element.addEventListener("mousedown", (event) => this.pointed(event));
    element.addEventListener("mouseover", (event) => this.isSelecting && event.buttons && this.pointed(event));
    element.addEventListener("mouseup", () => (this.isSelecting = false));
  }

  show(text) {
    if (this.line.heard < this.sent || text === this.text) return;
    const { role } = this.columns[this.cursor.column] ?? {};
    const isOwnEdit = this.text === null || this.box.matches(":focus");
    const { name } = this;
    Object.assign(this, JSON.parse(text), { text });
    if (name !== this.name && !isOwnEdit) this.cursor = this.anchor = { row: 0, column: 0 };
    const column = this.columns.findIndex((other) => other.role === role);
    if (name === this.name && column >= 0 && column !== this.cursor.column) this.cursor = this.anchor = { ...this.cursor, column };
    this.cursor = this.inside(this.cursor);
    this.anchor = this.inside(this.anchor);
    this.draw();
  }

  // Beneath the last row is a blank one, for typing or pasting more.
  async draw() {
    await this.built;
    const definitions = [
      { field: "number", frozen: true, width: 46, resizable: false, cssClass: "number" },
      ...this.columns.map(({ role, title }, column) => ({ field: `c${column}`, title, frozen: !column, ...this.sizeOf(column, role) })),
    ];
    const holder = this.element.querySelector(".tabulator-tableholder");
    const { scrollLeft, scrollTop } = holder;
    const written = JSON.stringify(definitions);
    if (written !== this.definitions) this.table.setColumns(definitions);
    this.definitions = written;
    const record = (cells, row) => Object.fromEntries([["number", row + 1], ...cells.map((text, column) => [`c${column}`, text])]);
    await this.table.replaceData([...this.rows, []].map(record));
    holder.scrollTo(scrollLeft, scrollTop);
    this.paint(this.box.matches(":focus"));
  }

  // Widths go in steps, so that the columns do not shift with every edit.
  sizeOf(column, role) {
    const longest = this.rows.reduce((most, cells) => Math.max(most, cells[column].length), this.columns[column].title.length - 2);
    // The first column is frozen, so it may take no more than about a third of the room.
    const most = column ? 40 : Math.max(16, 4 * Math.floor(this.element.clientWidth / 80));
    const minWidth = 18 + 7 * Math.min(4 * Math.ceil(longest / 4), most);
    return { minWidth, widthGrow: { id: 0.2, name: 3, predecessors: 2, activities: 3 }[role] ?? 1 };
  }

  get selection() {
    const sorted = (name) => [this.anchor[name], this.cursor[name]].sort((a, b) => a - b);
    return { rows: sorted("row"), columns: sorted("column") };
  }

  textAt({ row, column }) {
    return this.rows[row]?.[column] ?? "";
  }

  inside({ row, column }) {
    const within = (value, most) => Math.max(Math.min(value, most), 0);
    return { row: within(row, this.rows.length), column: within(column, this.columns.length - 1) };
  }

  paintRow(element) {
    const { rows, columns } = this.selection;
    const row = element.number;
    element.classList.toggle("blank", row === this.rows.length);
    element.querySelectorAll(".tabulator-cell").forEach((cell, place) => {
      const column = place - 1;
      const reason = this.wrong[`${row} ${this.columns[column]?.role}`];
      const isSelected = row >= rows[0] && row <= rows[1] && (column < 0 || (column >= columns[0] && column <= columns[1]));
      cell.classList.toggle("selected", isSelected);
      Object.assign(cell, { place: { row, column }, ariaInvalid: reason ? "true" : null, title: reason ?? cell.textContent });
    });
  }

  // Only the rows near the window are drawn.
  elementOf(row) {
    return [...this.element.querySelectorAll(".tabulator-row")].find((element) => element.number === row);
  }

  topOf(row) {
    return this.elementOf(row)?.getBoundingClientRect().top ?? NaN;
  }

  // With `reveal`, the table and the page scroll to the selected cell.
  paint(reveal = false) {
    const holder = this.element.querySelector(".tabulator-tableholder");
    const headers = this.element.querySelectorAll(".tabulator-col");
    const { row, column } = this.cursor;
    if (!holder || !headers[column + 1]) return;
    const frame = holder.getBoundingClientRect();
    const frozenEnd = headers[column ? 1 : 0].getBoundingClientRect().right;
    if (reveal) {
      const cell = headers[column + 1].getBoundingClientRect();
      const hidden = Math.min(cell.left - frozenEnd, 0) || Math.max(cell.right - frame.left - holder.clientWidth, 0);
      holder.scrollLeft += hidden;
      if (!this.elementOf(row) && this.table.getRow(row + 1)) this.table.scrollToRow(row + 1, "center");
      const above = this.topOf(row) - frame.top;
      holder.scrollTop += Math.min(above, 0) || Math.max(above + ROW_HEIGHT - holder.clientHeight, 0) || 0;
    }
    const outer = this.element.getBoundingClientRect();
    const cell = headers[column + 1].getBoundingClientRect();
    const top = this.topOf(row) - frame.top;
    const isInSight = top > -1 && top < holder.clientHeight && cell.left > frozenEnd - 2 && cell.left < frame.right;
    const [x, y] = isInSight ? [cell.left - outer.left - 1, frame.top - outer.top + top - 1] : [0, 0];
    Object.assign(this.box.style, { left: `${x}px`, top: `${y}px`, width: `${cell.width}px`, opacity: Number(isInSight) });
    if (reveal) this.box.scrollIntoView({ block: "nearest" });
    this.element.querySelectorAll(".tabulator-row").forEach((element) => this.paintRow(element));
    this.paintBox();
  }

  // At rest the box holds the cell's text, all selected, so that typing replaces it.
  paintBox() {
    const { row, column } = this.cursor;
    const { role, title } = this.columns[column] ?? {};
    Object.assign(this.box, { ariaLabel: `${title}, row ${row + 1}`, ariaInvalid: String(`${row} ${role}` in this.wrong) });
    if (this.mode) return;
    this.box.value = this.textAt(this.cursor);
    if (this.box.matches(":focus")) this.box.select();
  }

  // While "typing" over a cell the arrows leave it; while "editing" its text they move the caret.
  setMode(mode) {
    this.mode = mode;
    this.box.classList.toggle("open", Boolean(mode));
    if (mode === "editing") this.box.setSelectionRange(this.box.value.length, this.box.value.length);
    this.paint(Boolean(mode));
  }

  select(place, extend = false) {
    this.commit();
    this.cursor = this.inside(place);
    if (!extend) this.anchor = this.cursor;
    this.box.focus({ preventScroll: true });
    this.paint(true);
  }

  commit() {
    if (!this.mode) return;
    const text = this.box.value;
    if (text !== this.textAt(this.cursor)) this.fill(this.cursor, [[text]]);
    this.setMode(null);
  }

  pointed(event) {
    const place = event.target.closest(".tabulator-cell")?.place;
    if (!place || event.button) return;
    event.preventDefault();
    const isAgain = place.row === this.cursor.row && place.column === this.cursor.column && this.box.matches(":focus");
    const isDrag = event.type === "mouseover";
    if (isDrag && isAgain) return;
    this.firstTabbed = null;
    this.isSelecting = true;
    this.select(place, event.shiftKey || isDrag);
    if (place.column < 0) this.anchor = { row: this.anchor.row, column: this.columns.length - 1 };
    if (isAgain && (event.detail > 1 || this.isTouch)) this.setMode("editing");
    this.paint();
  }

  pressed(event) {
    const { key, shiftKey, altKey, isComposing } = event;
    const command = event.ctrlKey || event.metaKey;
    const isUndo = command && /^[zy]$/i.test(key);
    if (isUndo && !this.mode) return; // the page undoes
    if (key !== "Escape" || this.mode) event.stopPropagation();
    const wasReleased = this.isReleased;
    if (key !== "Shift") this.isReleased = key === "Escape" && !this.mode; // and then Tab leaves the table
    if (isComposing || (key === "Tab" && wasReleased)) return;
    if (isUndo || key === "Escape") this.setMode(null);
    else if (key === "Tab" && !this.tab(shiftKey ? -1 : 1)) return;
    else if (key === "Tab") this.paint();
    else if (key === "Enter") this.enter(shiftKey ? -1 : 1);
    else if (altKey && (key === "ArrowUp" || key === "ArrowDown")) this.act(key === "ArrowUp" ? "up" : "down");
    else if (key in MOVES && !(this.mode === "editing" && MOVES[key][1])) this.move(MOVES[key], command, shiftKey);
    else if (this.mode) return;
    else if (key === "Home" || key === "End") this.move([command ? 1 : 0, 1].map((way) => (key === "End" ? way : -way)), true, shiftKey);
    else if (key === "F2") this.setMode("editing");
    else if (key === "Delete" || key === "Backspace") this.fillSelection("");
    else if (command && key === "a") this.selectAll();
    else return;
    event.preventDefault();
  }

  move([down, right], toTheEnd, extend) {
    this.commit();
    this.firstTabbed = null;
    const far = toTheEnd ? this.rows.length + this.columns.length : 1;
    const row = this.cursor.row + down * far;
    this.select({ row: toTheEnd && down ? Math.min(row, this.rows.length - 1) : row, column: this.cursor.column + right * far }, extend);
  }

  // Says whether there was a cell to go to.
  tab(step) {
    this.commit();
    const width = this.columns.length;
    const next = this.cursor.row * width + this.cursor.column + step;
    if (next < 0 || next >= (this.rows.length + 1) * width) return false;
    const row = Math.floor(next / width);
    this.firstTabbed = row === this.cursor.row ? (this.firstTabbed ?? this.cursor.column) : null;
    this.select({ row, column: next % width });
    return true;
  }

  // After a run of Tabs, the next row begins where this one did.
  enter(step) {
    this.commit();
    this.select({ row: this.cursor.row + step, column: this.firstTabbed ?? this.cursor.column });
    this.firstTabbed = null;
  }

  selectAll() {
    this.anchor = this.inside({ row: this.rows.length - 1, column: Infinity });
    this.select({ row: 0, column: 0 }, true);
  }

  copied(event) {
    if (this.mode) return false;
    const { rows, columns } = this.selection;
    event.clipboardData.setData("text/plain", blockAsText(this.rows.slice(rows[0], rows[1] + 1).map((cells) => cells.slice(columns[0], columns[1] + 1))));
    event.preventDefault();
    return true;
  }

  pasted(event) {
    const block = blockIn(event.clipboardData.getData("text/plain"));
    const isOneCell = block.length === 1 && block[0].length === 1;
    if (this.mode && isOneCell) return;
    event.preventDefault();
    this.setMode(null);
    const { rows, columns } = this.selection;
    if (isOneCell) this.fillSelection(block[0][0]);
    else this.fill({ row: rows[0], column: columns[0] }, block);
  }

  fillSelection(text) {
    const { rows, columns } = this.selection;
    const height = Math.min(rows[1], text ? Infinity : this.rows.length - 1) - rows[0] + 1;
    const cells = Array(columns[1] - columns[0] + 1).fill(text);
    if (height > 0) this.fill({ row: rows[0], column: columns[0] }, Array(height).fill(cells));
  }

  fill({ row, column }, block) {
    const roles = this.columns.slice(column).map(({ role }) => role);
    block.forEach((cells, down) => {
      if (row + down === this.rows.length) this.addBlankRow(row + down);
      cells.slice(0, roles.length).forEach((text, right) => (this.rows[row + down][column + right] = text));
    });
    this.send("fill", { row, roles, block });
  }

  addBlankRow(row, item = Symbol()) {
    this.rows.splice(row, 0, this.columns.map(() => ""));
    this.items.splice(row, 0, item);
  }

  // The rows of the activity or risk that a row belongs to.
  spanOf(row) {
    return [this.items.indexOf(this.items[row]), this.items.lastIndexOf(this.items[row])];
  }

  // What a button above the table does.
  act(action, cell) {
    this.commit();
    const last = this.rows.length - 1;
    const rows = this.selection.rows.map((row) => Math.min(row, last));
    const isOnBlank = this.selection.rows[0] > last;
    if (action === "show") {
      const [row, role] = cell.split(" ");
      return this.select({ row: Number(row), column: this.columns.findIndex((column) => column.role === role) });
    }
    if (action === "add" || (action === "insert" && isOnBlank)) this.grow("add", last + 1, rows);
    else if (action === "insert") this.grow(action, this.spanOf(rows[0])[0], rows);
    else if (action === "level") this.grow(action, this.spanOf(rows[0])[1] + 1, rows);
    else if (isOnBlank) this.select(this.cursor);
    else if (action === "delete") this.deleteRows(rows);
    else this.moveRows(action, rows);
  }

  grow(action, row, selected) {
    this.addBlankRow(row, action === "level" ? this.items[row - 1] : undefined);
    const wanted = action === "level" ? "resource" : "name";
    this.send(action, selected);
    this.select({ row, column: this.columns.findIndex(({ role }) => role === wanted) });
  }

  deleteRows([first, last]) {
    for (const list of [this.rows, this.items]) list.splice(first, last - first + 1);
    this.send("delete", [first, last]);
    this.select({ row: Math.min(first, this.rows.length - 1), column: this.cursor.column });
  }

  moveRows(action, selected) {
    const [first, last] = [this.spanOf(selected[0])[0], this.spanOf(selected[1])[1]];
    const neighbour = action === "up" ? first - 1 : last + 1;
    if (!(neighbour in this.rows)) return this.select(this.cursor, true);
    const [start, end] = this.spanOf(neighbour);
    const shift = (action === "up" ? -1 : 1) * (end - start + 1);
    for (const list of [this.rows, this.items]) list.splice(first + shift, 0, ...list.splice(first, last - first + 1));
    this.send(action, selected);
    this.anchor = { ...this.anchor, row: this.anchor.row + shift };
    this.select({ ...this.cursor, row: this.cursor.row + shift }, true);
  }

  send(action, value) {
    this.sent = this.line.send(`edit.${action}`, value, this.element.dataset.grid);
    this.text = null;
    this.draw();
  }

  remove() {
    this.table.destroy();
  }
}

// Spreadsheets put cells on the clipboard with tabs between them, and quote any that holds a tab or a line break.
function blockIn(text) {
  const rows = [[]];
  const cells = /(?:"((?:[^"]|"")*)"(?=[\t\n])|([^\t\n]*))([\t\n])/gy;
  for (const [, quoted, plain, end] of text.replace(/\r\n?/g, "\n").replace(/\n*$/, "\n").matchAll(cells)) {
    rows.at(-1).push(quoted?.replaceAll('""', '"').replace(/[\t\n]/g, " ") ?? plain);
    if (end === "\n") rows.push([]);
  }
  return rows.slice(0, -1);
}

function blockAsText(rows) {
  const written = (text) => (/^"|[\t\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  return rows.map((cells) => cells.map(written).join("\t")).join("\n");
}

// Tabulator's script expects to be a CommonJS module, or else it would register with a notebook's own loader.
function tabulatorFrom({ script }) {
  const module = { exports: {} };
  new Function("module", "exports", script)(module, module.exports);
  return module.exports;
}
