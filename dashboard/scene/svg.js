// SVG elements, from points in pixels. Text is only ever set as text.

export function element(name, attributes, text = "") {
  const made = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [attribute, value] of Object.entries(attributes)) made.setAttribute(attribute, value);
  made.textContent = text;
  return made;
}

export const through = (points) => `M${points.map(([x, y]) => `${x.toFixed(1)} ${y.toFixed(1)}`).join("L")}`;
export const path = (kind, runs) => element("path", { class: kind, d: runs.map(through).join("") });
export const circle = (kind, [cx, cy], r) => element("circle", { class: kind, cx, cy, r });
export const words = (text, [x, y], kind = "") => element("text", { class: kind, x, y }, text);
export const range = (count) => [...Array(count).keys()];
