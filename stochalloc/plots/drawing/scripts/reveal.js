// Shows each mark of the plot once it is zoomed in far enough for that mark to have room.
const { start, end, reset_start, reset_end } = plot.x_range;
const zoom = (reset_end - reset_start) / (end - start);
for (const renderer of plot.renderers) {
  const needed = renderer.tags[0]?.zoom;
  if (needed > 1) renderer.visible = zoom >= needed;
}
