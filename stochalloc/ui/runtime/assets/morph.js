// Brings an element in line with new HTML by changing only what differs, so that focus, scrolling, a half-typed cell
// and a slider under the pointer all survive. What a region, a plot or a grid holds is left to its own updates.

const identity = (node) => {
  const data = node.dataset ?? {};
  const kind = data.region ?? node.classList?.[0]; // or a message that appears would be made out of its neighbour
  return [node.nodeName, kind, data.plot, data.key, data.arg, data.edit, node.type].join("|");
};

const belongsToBrowser = (name) => name === "open" || name.startsWith("data-own");

function morph(element, html, isBusy) {
  const template = document.createElement("template");
  template.innerHTML = html;
  morphChildren(element, template.content, isBusy);
}

function morphChildren(parent, wanted, isBusy) {
  const spare = Map.groupBy(parent.childNodes, identity);
  const pairs = [...wanted.childNodes].map((node) => [spare.get(identity(node))?.shift(), node]);
  for (const node of [...spare.values()].flat()) node.remove();
  let place = parent.firstChild;
  for (const [old, node] of pairs) {
    if (old) morphNode(old, node, isBusy);
    if (old && old === place) place = place.nextSibling;
    else parent.insertBefore(old ?? node, place);
  }
}

function morphNode(old, node, isBusy) {
  if (old.nodeType !== Node.ELEMENT_NODE) {
    if (old.data !== node.data) old.data = node.data;
    return;
  }
  if (isBusy(old)) return;
  const { value, checked } = node;
  for (const { name } of [...old.attributes]) {
    if (!node.hasAttribute(name) && !belongsToBrowser(name)) old.removeAttribute(name);
  }
  for (const attribute of node.attributes) {
    if (old.getAttribute(attribute.name) !== attribute.value) old.setAttribute(attribute.name, attribute.value);
  }
  if (!old.matches("[data-region], [data-plot], [data-grid], [data-guest], textarea")) morphChildren(old, node, isBusy);
  if (old.matches("input:not([type=file]), select") && old.value !== value) old.value = value;
  if (old.matches("[type=checkbox]")) old.checked = checked;
}
