// Turns what the visitor does to a control with a `data-key` into a message. The server reads and checks the value.

const UPLOAD_PIECE = 2 ** 20;
const STEPS = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1, PageUp: 10, PageDown: -10 };

function listenToInputs(root, line, slid) {
  const send = (control, value, how) => {
    control.isTyping = false;
    control.sent = line.send(control.dataset.key, value, control.dataset.arg, how);
    control.closest("[data-region]").shown = null; // so that the control is put back if the server refuses it
  };
  const slide = (thumb, value) => {
    const [first, second = first] = thumb.parentNode.children;
    const low = thumb === first ? thumb.min : first.value;
    const high = thumb === second ? thumb.max : second.value;
    thumb.value = Math.min(Math.max(value, low), high);
    paintSlider(thumb.closest(".slider"), true);
    thumb.sent = Infinity;
    slid();
    const drag = thumb.isHeld ? thumb.drag : {}; // one drag is one step to undo
    line.sendLatest(thumb, () => {
      if (thumb.isConnected) send(thumb, thumb.value, drag.hasBegun ? "dragged" : "slid");
      drag.hasBegun = true;
    });
  };
  const enter = (box) => {
    const isWhole = box.type !== "date" || isWholeDate(box.value);
    if (isWhole && box.entered !== box.value) send(box, (box.entered = box.value));
    else putBack(box, !isWhole);
  };
  const on = (type, selector, handle) =>
    root.addEventListener(type, (event) => {
      const control = event.target.closest(selector);
      if (control) handle(control, event);
    });

  on("click", "button[data-key]", (button) => send(button, button.value));
  on("input", "[type=text], textarea", (box) => Object.assign(box, { isTyping: true, entered: null }));
  on("change", "[data-key]:not([type=range], [type=file], [type=date])", (control) => {
    if (control.entered === control.value) return; // Enter has sent it, and the box is now being left
    if (control.type === "text" && control.value === control.defaultValue && !control.isTyping) return;
    send(control, control.type === "checkbox" ? control.checked : control.value);
  });
  // A date box changes with every key. It is sent when it is picked, when its year is complete, and on Enter or leaving.
  on("change", "[type=date]", (box) => {
    const completesYear = box.wasUnfinished && isWholeDate(box.value);
    box.wasUnfinished = Boolean(box.value) && !isWholeDate(box.value);
    box.entered = null;
    if (isWholeDate(box.value) && (!box.isKeyed || completesYear)) enter(box);
  });
  on("pointerdown", "[type=date]", (box) => (box.isKeyed = false));
  on("focusout", "[type=date]", (box) => {
    if (box.isTyping && box.value !== box.defaultValue) enter(box);
    box.isTyping = box.isKeyed = false;
  });
  on("focusout", "[type=text]", (box) => (box.isTyping = false));
  on("change", "[type=file]", (chooser) => upload(chooser, line));
  on("input", "[type=range]", (thumb) => slide(thumb, snapped(thumb, thumb.valueAsNumber)));
  on("pointerdown", "[type=range]", (thumb) => {
    Object.assign(thumb, { isHeld: true, drag: {} });
    for (const end of ["pointerup", "pointercancel"]) addEventListener(end, () => (thumb.isHeld = false), { once: true });
  });
  on("keydown", "[role=tab]", (tab, { key }) => {
    if (key === "ArrowLeft") tab.previousElementSibling?.focus();
    if (key === "ArrowRight") tab.nextElementSibling?.focus();
  });
  on("keydown", "input, textarea, select", (control, event) => {
    if (!event.shiftKey && !isCommand(event) && event.key !== "Escape") event.stopPropagation(); // a notebook takes keys
    const isBox = control.type === "text" || control.type === "date";
    if (control.type === "range" && event.key in STEPS) {
      event.preventDefault();
      slide(control, stepped(control, STEPS[event.key]));
    } else if (isBox && control.isTyping && event.key === "Enter") {
      event.preventDefault();
      enter(control);
    } else if (isBox && control.isTyping && (event.key === "Escape" || undoOrRedo(event))) {
      event.preventDefault();
      putBack(control, true);
    } else if (control.type === "date" && !isCommand(event) && /^(\d|Arrow(Up|Down)|Backspace|Delete)$/.test(event.key)) {
      control.isTyping = control.isKeyed = true;
    }
  });
}

const isCommand = (event) => event.ctrlKey || event.metaKey;
const isWholeDate = (value) => /^(19|[2-9]\d)\d\d-/.test(value);

function undoOrRedo(event) {
  if (!isCommand(event) || event.altKey) return null;
  return { z: event.shiftKey ? "redo" : "undo", y: "redo" }[event.key.toLowerCase()];
}

// Ends the typing in a box and, with `restore`, brings back what the server last said that it holds.
function putBack(box, restore) {
  box.isTyping = false;
  if (restore) box.value = box.defaultValue;
}

// A slider moves by `data-step`, or from one of its `data-stops` to the next.
const stopsOf = (thumb) => thumb.dataset.stops?.split(" ").map(Number);

function snapped(thumb, value) {
  const nearer = (best, stop) => (Math.abs(stop - value) < Math.abs(best - value) ? stop : best);
  if (stopsOf(thumb)) return stopsOf(thumb).reduce(nearer);
  if (value === Number(thumb.min) || value === Number(thumb.max)) return value;
  return Number((Math.round(value / thumb.dataset.step) * thumb.dataset.step).toPrecision(12));
}

function stepped(thumb, steps) {
  const stops = stopsOf(thumb);
  if (!stops) return snapped(thumb, thumb.valueAsNumber + steps * thumb.dataset.step);
  const place = stops.indexOf(snapped(thumb, thumb.valueAsNumber)) + steps;
  return stops[Math.min(Math.max(place, 0), stops.length - 1)];
}

function paintSlider(slider, withBoxes) {
  const thumbs = [...slider.querySelectorAll("[type=range]")];
  const shares = thumbs.map((thumb) => (thumb.value - thumb.min) / (thumb.max - thumb.min || 1));
  const { style } = thumbs[0].parentNode;
  style.setProperty("--from", `${thumbs.length > 1 ? 100 * shares[0] : 0}%`);
  style.setProperty("--to", `${100 * shares.at(-1)}%`);
  thumbs[0].style.zIndex = shares[0] > 0.5 ? 2 : 0; // when two thumbs meet, the one that can still move is on top
  if (!withBoxes) return;
  const boxes = slider.querySelectorAll("[type=text]");
  boxes.forEach((box, index) => (box.value = Number(thumbs[index].valueAsNumber.toPrecision(6))));
}

// A file goes in pieces. One that is too large is only announced, so that the server can say so.
async function upload(chooser, line) {
  const [file] = chooser.files;
  if (!file) return;
  const most = Number(chooser.dataset.most);
  const sent = file.size <= most ? file.size : 0;
  const count = Math.max(Math.ceil(sent / UPLOAD_PIECE), 1);
  for (let index = 0; index < count; index++) {
    const piece = file.slice(index * UPLOAD_PIECE, Math.min((index + 1) * UPLOAD_PIECE, sent));
    const bytes = await inBase64(piece);
    line.send(chooser.dataset.key, { name: file.name, size: file.size, most, index, count, bytes }, "", "uploaded");
  }
  chooser.value = ""; // so that the same file can be sent again
}

function inBase64(blob) {
  return new Promise((done) => {
    const reader = new FileReader();
    reader.onloadend = () => done(reader.result?.split("base64,")[1] ?? "");
    reader.readAsDataURL(blob);
  });
}

function saveFile(name, blob) {
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(blob), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
