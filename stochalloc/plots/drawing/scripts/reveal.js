// Shows each mark of the plot once it is zoomed in far enough for that mark to have room.
const { start, end, reset_start, reset_end } = plot.x_range;
const zoom = (reset_end - reset_start) / (end - start);
for (const renderer of plot.renderers) {
  const { zoom: least = 1, until } = renderer.tags[0] ?? {};
  if (least > 1 || until) renderer.visible = (least <= 1 || zoom >= least) && zoom < (until ?? Infinity);
}
