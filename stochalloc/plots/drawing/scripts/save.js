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
    const series = [...columns.map(([heading, field]) => [heading, data_source.get(field)]), ...(new Map(listed).get(name) ?? [])];
    for (let i = 0; series.length && i < data_source.get_length(); i++) {
      const row = new Map([["Series", name], ...series.map(([heading, values]) => [heading, values[i]])]);
      for (const heading of row.keys()) headings.add(heading);
      rows.push(row);
    }
  }
  const lines = [[...headings], ...rows.map((row) => [...headings].map((heading) => row.get(heading) ?? NaN))];
  return new Blob(["\ufeff" + lines.map((line) => line.map(cell).join(",")).join("\n")], { type: "text/csv" });
}

Promise.resolve(cb_obj.name === "csv" ? table() : image(view, cb_obj.name, title, paper)).then((blob) => {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(blob);
  link.download = `${title || "picture"}.${cb_obj.name}`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
});
