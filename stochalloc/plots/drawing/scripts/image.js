// A plot as it is framed now, on paper and under its title, as a blob of the type "svg" or "png".
// Bokeh's own SVG loses the whole chart when it draws a legend, so it is exported without, and the legend is drawn here.
const SLIDE_WIDTH = 1920; // pixels
const legend = view.model.above.find((model) => model.type === "Legend");
const size = parseFloat(legend.label_text_font_size);
const font = `${size}px ${legend.label_text_font}`;
const { width, height } = view.bbox;

function drawLegend(context) {
  const perRow = Math.ceil(legend.items.length / legend.nrows);
  const rowHeight = (view.frame.bbox.top - 4) / legend.nrows;
  const ruler = Object.assign(document.createElement("canvas").getContext("2d"), { font });
  let x;
  legend.items.forEach(({ label: { value: label }, renderers: [renderer] }, index) => {
    if (index % perRow === 0) x = view.frame.bbox.left + 4;
    const y = 2 + (Math.floor(index / perRow) + 0.5) * rowHeight;
    const half = Math.min(legend.glyph_height, rowHeight) / 2;
    context.save();
    view.views.find_one(renderer).draw_legend(context, x, x + legend.glyph_width, y - half, y + half, null, label, null);
    context.restore();
    x += legend.glyph_width + legend.label_standoff;
    Object.assign(context, { font, fillStyle: legend.label_text_color, textAlign: "left", textBaseline: "middle" });
    context.fillText(label, x, y);
    x += ruler.measureText(label).width + legend.spacing;
  });
}

function element(name, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, value);
  made.append(...children);
  return made;
}

legend.setv({ visible: false }, { silent: true });
const layer = view.export("svg", false);
legend.setv({ visible: true }, { silent: true });
drawLegend(layer.ctx);

const margin = Math.round(0.8 * size);
const heading = Math.round(2.4 * size);
const whole = { width: width + 2 * margin, height: height + heading + margin };
const lettering = { x: margin, y: 1.8 * size, fill: legend.label_text_color, style: `font: bold ${1.25 * size}px ${legend.label_text_font}` };
const picture = element(
  "svg",
  { ...whole, viewBox: `0 0 ${whole.width} ${whole.height}` },
  element("rect", { ...whole, fill: paper }),
  element("text", lettering, title),
  element("g", { transform: `translate(${margin} ${heading})` }, layer.ctx.get_svg()),
);
const text = new XMLSerializer().serializeToString(picture);
if (type === "svg") return new Blob([text], { type: "image/svg+xml" });

const image = Object.assign(new Image(), { src: `data:image/svg+xml,${encodeURIComponent(text)}` });
await image.decode();
const scale = Math.max(SLIDE_WIDTH / whole.width, 2);
const canvas = Object.assign(document.createElement("canvas"), { width: Math.round(scale * whole.width), height: Math.round(scale * whole.height) });
canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
return new Promise((done) => canvas.toBlob(done));
