// HTML that is replaced in place. An element with data-key reports its key when it is clicked.
export function render({ model, el }) {
  const show = () => {
    const focused = el.getRootNode().activeElement?.dataset?.key;
    const { scrollTop = 0, scrollLeft = 0 } = el.querySelector(".scroll") ?? {};
    el.innerHTML = model.html;
    el.querySelector(".scroll")?.scrollTo(scrollLeft, scrollTop);
    if (!focused) return;
    el.tabIndex = -1; // if the button has gone, the keyboard stays here and does not start again from the top
    (el.querySelector(`[data-key="${CSS.escape(focused)}"]`) ?? el).focus({ preventScroll: true });
  };
  el.addEventListener("click", (event) => {
    const item = event.target.closest("[data-key]");
    if (item) model.send_msg(item.dataset.key);
  });
  model.on("html", show);
  show();
}
