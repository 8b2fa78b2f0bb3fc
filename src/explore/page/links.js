// Lights up what belongs to the expression or the name that is pointed at.
//
// An element takes part through its attributes: `data-span` is the expression that it came from,
// `data-at` the place of a token of the source, and `data-word` the variables, registers or blocks
// that it stands for. Words match only within one `data-names`, since stages number theirs apart.

/** @typedef {{span: Span | null, word?: string, names?: string}} Target */

/**
 * What a pane shows.
 * @typedef {object} View
 * @property {(span: Span) => void} reveal Scrolls to the code of an expression.
 * @property {(by: number) => Target | undefined} step Moves the keyboard's cursor.
 */

/** @type {Target} */
const NOTHING = { span: null };

/** What was clicked or reached by key, and what is lit: the same, unless the pointer is on another. */
const attention = { chosen: NOTHING, lit: NOTHING };

/** @type {(node: Element) => Span | null} */
const spanOf = (node) => {
  const text = node.closest("[data-span]")?.getAttribute("data-span");
  return text ? /** @type {Span} */ (text.split(",").map(Number)) : null;
};

/** @type {(node: Element) => string | undefined} */
const namesOf = (node) => node.closest("[data-names]")?.getAttribute("data-names") ?? undefined;

/** @type {(node: Element) => Target} */
const targetOf = (node) => ({
  span: spanOf(node),
  word: node.closest("[data-word]:not(.edge)")?.getAttribute("data-word") ?? undefined,
  names: namesOf(node),
});

/** @type {(within?: ParentNode) => void} */
const paint = (within = document) => {
  const { span, word, names } = attention.lit;
  for (const node of findAll("[data-at]", within)) {
    const at = Number(node.dataset.at);
    node.classList.toggle("exact", span !== null && contains(span, [at, at + 1]));
  }
  for (const node of findAll("[data-span]", within)) {
    const own = /** @type {Span} */ (spanOf(node));
    node.classList.toggle("exact", span !== null && isSame(span, own));
    node.classList.toggle("inside", span !== null && contains(span, own) && !isSame(span, own));
  }
  for (const node of findAll("[data-word]", within)) {
    const matches = word !== undefined && ` ${node.dataset.word} `.includes(` ${word} `);
    node.classList.toggle("same", matches && namesOf(node) === names);
  }
};
