// Mirrors the view in the address bar, and keeps the visitor's own project in this browser tab across reloads.
export function render({ model }) {
  const guarded = (action) => {
    try {
      return action();
    } catch {
      model.send_msg({ failed: true }); // storage is full or switched off
    }
  };
  model.on("query", () => history.replaceState(null, "", `${location.pathname}${model.query}`));
  model.on("project", () =>
    guarded(() => {
      sessionStorage.removeItem(model.key);
      sessionStorage.setItem(model.key, model.project);
    }),
  );
  model.on("asked", () => model.send_msg({ project: guarded(() => sessionStorage.getItem(model.key)) ?? "" }));
}
