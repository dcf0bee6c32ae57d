/** Makes and finds elements. Text only ever enters a page through here or `textContent`, so it stays text. */

/** Firefox before 119 has the role and the label only as attributes. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  { role, ariaLabel, ...properties }: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made: HTMLElementTagNameMap[Tag] = Object.assign(document.createElement(tag), properties);
  if (role) made.setAttribute('role', role);
  if (ariaLabel) made.setAttribute('aria-label', ariaLabel);
  made.append(...children);
  return made;
}

export function byId<Type extends HTMLElement>(id: string, type: new () => Type): Type {
  const found = document.getElementById(id);
  if (found instanceof type) return found;
  throw new Error(`the page has no ${type.name} called ${id}`);
}
