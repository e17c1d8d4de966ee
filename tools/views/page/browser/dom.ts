// The only ways in which the page makes elements. A string always becomes text, never markup.

type Child = Node | string | false | undefined;

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  if (className) made.className = className;
  for (const child of children) if (child) made.append(child);
  return made;
}

export function shape(
  tag: string,
  attributes: Record<string, string | number>,
  ...children: Child[]
): SVGElement {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  for (const child of children) if (child) made.append(child);
  return made;
}

export function button(className: string, action: () => void, ...children: Child[]): HTMLButtonElement {
  const made = element("button", className, ...children);
  made.addEventListener("click", action);
  return made;
}

export function panel(id: string, heading: string, aside: string, ...children: Child[]): HTMLElement {
  const made = element("section", "", element("h2", "", heading, element("small", "", aside)), ...children);
  made.id = id;
  return made;
}

export function row(cell: "td" | "th", ...cells: Child[]): HTMLElement {
  return element("tr", "", ...cells.map((content) => element(cell, "", content)));
}
