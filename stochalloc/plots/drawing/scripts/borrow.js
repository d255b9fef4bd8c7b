// In a picture's frame: run the Bokeh that the notebook's first picture has left in the page around it.
const lent = () => parent.stochallocBokeh;
if (lent()) {
  (0, eval)(lent());
} else {
  addEventListener("load", () => {
    const words = "Waiting for the first picture of this notebook. If its output is gone, restart the kernel and run all cells.";
    document.body.append(Object.assign(document.createElement("p"), { textContent: words }));
    setInterval(() => lent() && location.reload(), 200);
  });
}
