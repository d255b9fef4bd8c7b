// A table of text boxes. Cells are patched in place, so that focus and half-typed text survive an update.
export function render({ model, el }) {
  const make = (tag, parent, properties) => parent.appendChild(Object.assign(document.createElement(tag), properties));
  const table = make("table", el);
  let shape = "";
  let boxes = [];

  function build({ header, rows, first }) {
    table.replaceChildren();
    const top = make("tr", table);
    for (const name of ["", ...header, ""]) make("th", top, { textContent: name });
    boxes = rows.map((row, r) => {
      const line = make("tr", table);
      make("td", line, { textContent: first + r + 1 });
      const own = row.map((_, c) => {
        const box = make("input", make("td", line), { ariaLabel: `${header[c]}, row ${first + r + 1}`, spellcheck: false });
        box.addEventListener("input", () => (box.typing = true));
        box.addEventListener("change", () => {
          box.typing = false;
          model.send_msg({ row: first + r, column: c, text: box.value });
        });
        box.addEventListener("keydown", (event) => {
          const step = { ArrowUp: -1, ArrowDown: 1 }[event.key];
          if (step) boxes[r + step]?.[c].focus();
        });
        return box;
      });
      const remove = make("button", make("td", line), { textContent: "✕", ariaLabel: `Delete row ${first + r + 1}` });
      remove.addEventListener("click", () => model.send_msg({ row: first + r }));
      return own;
    });
  }

  function show() {
    const { header, rows, first, bad } = model.content;
    const now = JSON.stringify([header, rows.length, first]);
    if (now !== shape) build(model.content);
    shape = now;
    const widths = header.map((_, c) => Math.min(Math.max(2, ...rows.map((row) => row[c].length)), 44));
    rows.forEach((row, r) =>
      row.forEach((text, c) => {
        const box = boxes[r][c];
        if (!box.typing) box.value = text;
        box.style.minWidth = `${widths[c] + 2}ch`;
        box.ariaInvalid = String(bad?.[0] === first + r && bad?.[1] === c);
      }),
    );
  }
  model.on("content", show);
  show();
}
