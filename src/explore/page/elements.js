// Makes elements. Text only ever becomes a text node or an attribute's value, never markup.

/** @typedef {Record<string, string | number | Span | null | undefined>} Attributes */
/** @typedef {Node | string} Content */

/** @type {<E extends Element>(made: E, attributes: Attributes, children: Content[]) => E} */
const furnish = (made, attributes, children) => {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== null && value !== undefined) made.setAttribute(name, String(value));
  }
  for (const child of children) made.append(child);
  return made;
};

/** @type {(tag: string, attributes?: Attributes, children?: Content[]) => HTMLElement} */
const element = (tag, attributes = {}, children = []) =>
  furnish(document.createElement(tag), attributes, children);

/** @type {(tag: string, attributes?: Attributes, children?: Content[]) => SVGElement} */
const shape = (tag, attributes = {}, children = []) =>
  furnish(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** @type {(selector: string, within?: ParentNode) => HTMLElement} */
const find = (selector, within = document) =>
  /** @type {HTMLElement} */ (within.querySelector(selector));

/** @type {(selector: string, within?: ParentNode) => HTMLElement[]} */
const findAll = (selector, within = document) =>
  /** @type {HTMLElement[]} */ ([...within.querySelectorAll(selector)]);

/** @type {(label: string, title: string, action: () => void) => HTMLElement} */
const button = (label, title, action) =>
  Object.assign(element("button", { title }, [label]), { onclick: action });

/** @type {(text: string) => HTMLElement} */
const mono = (text) => element("code", {}, [text]);

/** @type {(...content: Content[]) => HTMLElement} */
const notice = (...content) => element("p", { class: "notice" }, content);

/** @type {(x: number, y: number, width: number, height: number) => string} */
const box = (x, y, width, height) => `left:${x}px;top:${y}px;width:${width}px;height:${height}px;`;

/** @type {(count: number, noun: string) => string} */
const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** @type {(value: number, least: number, most: number) => number} */
const clamp = (value, least, most) => Math.max(least, Math.min(most, value));

/** @type {(numbers: number[]) => number} */
const greatest = (numbers) => numbers.reduce((most, number) => Math.max(most, number), 0);
