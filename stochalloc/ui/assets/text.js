// HTML that is replaced in place. An element with data-key reports its key when it is clicked.
export function render({ model, el }) {
  const show = () => {
    el.innerHTML = model.html;
  };
  el.addEventListener("click", (event) => {
    const item = event.target.closest("[data-key]");
    if (item) model.send_msg(item.dataset.key);
  });
  model.on("html", show);
  show();
}
