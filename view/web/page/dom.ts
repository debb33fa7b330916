// Builds elements from text alone: no string is ever parsed as HTML.

export type Child = Node | string | number | false | undefined | readonly Child[];

interface Properties {
  readonly onclick?: () => void;
  readonly onsubmit?: (event: SubmitEvent) => void;
  readonly oninput?: (event: Event) => void;
  readonly [attribute: string]: string | number | boolean | undefined | ((event: never) => void);
}

export function byId<T extends HTMLElement = HTMLElement>(id: string): T {
  return document.getElementById(id) as T;
}

export function h(tag: string, properties: Properties = {}, ...children: Child[]): HTMLElement {
  const { onclick = null, onsubmit = null, oninput = null, ...attributes } = properties;
  const element = Object.assign(document.createElement(tag), { onclick, onsubmit, oninput });
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined && value !== false)
      element.setAttribute(name, value === true ? '' : String(value));
  }
  element.append(...nodesOf(children));
  return element;
}

function nodesOf(child: Child): Node[] {
  if (child === undefined || child === false) return [];
  if (child instanceof Node) return [child];
  return typeof child === 'object' ? child.flatMap(nodesOf) : [new Text(String(child))];
}

/**
 * Makes `parent` hold `children`, keeping the elements that are there where it can, so that focus,
 * typing and scrolling survive an update. An element with another `data-key` is never reused.
 */
export function show(parent: Element, ...children: Child[]): void {
  const wanted = nodesOf(children);
  const keys = new Set(wanted.map(keyOf));
  for (const node of [...parent.childNodes]) if (!keys.has(keyOf(node))) node.remove();
  wanted.forEach((node, index) => {
    const old = parent.childNodes[index];
    if (!old || keyOf(old) !== keyOf(node)) parent.insertBefore(node, old ?? null);
    else if (old instanceof HTMLElement) adopt(old, node as HTMLElement);
    else if (old.nodeValue !== node.nodeValue) old.nodeValue = node.nodeValue;
  });
  while (parent.childNodes.length > wanted.length) parent.lastChild!.remove();
}

function keyOf(node: Node): string {
  return `${node.nodeName} ${(node instanceof HTMLElement && node.dataset.key) || ''}`;
}

function adopt(old: HTMLElement, fresh: HTMLElement): void {
  // A list that the user has touched no longer follows its options' attributes.
  if (old instanceof HTMLOptionElement && fresh.hasAttribute('selected') && !old.defaultSelected)
    old.selected = true;
  // Whether a disclosure is open is the user's choice.
  for (const name of old.getAttributeNames()) {
    if (name !== 'open' && !fresh.hasAttribute(name)) old.removeAttribute(name);
  }
  for (const { name, value } of fresh.attributes) {
    if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  }
  const { onclick, onsubmit, oninput } = fresh;
  Object.assign(old, { onclick, onsubmit, oninput });
  show(old, [...fresh.childNodes]);
}
