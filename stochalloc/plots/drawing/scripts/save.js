// Saves the plot whose tool was pressed, in the format that is the tool's name.
const view = [...Bokeh.index.all_views()].find((view) => view.model.toolbar?.tools.includes(cb_obj));
const plot = view.model;

function cell(value) {
  if (typeof value === "number") return Number.isNaN(value) ? "" : value;
  const text = String(value ?? "").replace(/^[=+\-@\t\r]/, "'$&"); // text, never a formula
  return `"${text.replace(/\r\n?/g, "\n").replaceAll('"', '""')}"`;
}

function table() {
  const headings = new Set(["Series"]);
  const rows = [];
  for (const { name, tags, data_source } of plot.renderers) {
    const columns = tags[0]?.columns ?? [];
    for (let i = 0; columns.length && i < data_source.get_length(); i++) {
      const row = new Map([["Series", name], ...columns.map(([heading, field]) => [heading, data_source.get(field)[i]])]);
      for (const heading of row.keys()) headings.add(heading);
      rows.push(row);
    }
  }
  const lines = [[...headings], ...rows.map((row) => [...headings].map((heading) => row.get(heading) ?? NaN))];
  return new Blob(["\ufeff" + lines.map((line) => line.map(cell).join(",")).join("\n")], { type: "text/csv" });
}

function image() {
  const solid = { background_fill_color: paper, border_fill_color: paper, background_fill_alpha: 1, border_fill_alpha: 1 };
  plot.setv(solid, { sync: false });
  const blob = view.export(cb_obj.name).to_blob();
  plot.setv({ background_fill_alpha: 0, border_fill_alpha: 0 }, { sync: false });
  return blob;
}

Promise.resolve(cb_obj.name === "csv" ? table() : image()).then((blob) => {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(blob);
  link.download = `${title || "picture"}.${cb_obj.name}`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
});
