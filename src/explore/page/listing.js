// A listing of any length. Only the rows near the visible ones are in the document.

const ROW_HEIGHT = 19;

/** Rows are made in batches of this many, three batches at a time. */
const BATCH = 150;

/** Longer text is cut short. */
const LONGEST_ROW = 2000;

/** @typedef {{spans: Span[], make: () => HTMLElement}} Row */

/** @implements {View} */
class Listing {
  /**
   * @param {HTMLElement} view
   * @param {Row[]} rows
   */
  constructor(view, rows) {
    this.view = view;
    this.rows = rows;
    this.body = element("div", { class: "rows", style: `height:${rows.length * ROW_HEIGHT}px` });
    this.first = -1;
    this.cursor = -1;
    view.replaceChildren(this.body);
    view.onscroll = () => this.fill();
    this.fill();
  }

  fill() {
    const first = Math.max(0, Math.floor(this.view.scrollTop / ROW_HEIGHT / BATCH) - 1) * BATCH;
    if (first === this.first) return;
    this.first = first;
    this.body.style.paddingTop = `${first * ROW_HEIGHT}px`;
    this.body.replaceChildren(
      ...this.rows.slice(first, first + 3 * BATCH).map((row) => row.make()),
    );
    paint(this.body);
  }

  /** @param {number} row */
  isVisible(row) {
    const top = row * ROW_HEIGHT - this.view.scrollTop;
    return top >= 0 && top + 2 * ROW_HEIGHT <= this.view.clientHeight;
  }

  /** @param {number} row */
  scrollTo(row) {
    if (this.isVisible(row)) return;
    this.view.scrollTop = row * ROW_HEIGHT - this.view.clientHeight / 4;
    this.fill();
  }

  /** @param {Span} span */
  reveal(span) {
    /** @type {(test: (outer: Span, inner: Span) => boolean) => number[]} */
    const matching = (test) =>
      this.rows.flatMap((row, at) => (row.spans.some((own) => test(span, own)) ? [at] : []));
    const found = [matching(isSame), matching(contains)].find((rows) => rows.length > 0);
    if (found && !found.some((row) => this.isVisible(row))) this.scrollTo(found[0]);
  }

  /** @param {number} by */
  step(by) {
    let row = this.isVisible(this.cursor)
      ? this.cursor + by
      : Math.ceil(this.view.scrollTop / ROW_HEIGHT);
    while (this.rows[row]?.spans.length === 0) row += by;
    if (!this.rows[row]) return undefined;
    this.cursor = row;
    this.scrollTo(row);
    [...this.body.children].forEach((node, at) =>
      node.classList.toggle("cursor", this.first + at === row),
    );
    return { span: this.rows[row].spans[0] };
  }
}

const CODE_TOKEN = /@"(?:\\.|[^"\\])*"(?:#\d+)?|@[^\s(),]+|"(?:\\.|[^"\\])*"|\.?\w+|[^]/gu;
const CODE_KEYWORD =
  /^(function|if|then|else|jump|branch|return|call|tail|unreachable|to|after|cold)$/;
const CODE_NAME = /^(v\d+|slot\d+|[re][a-d]x|[re][sd]i|[re][sb]p|r\d+d?|[xwd]\d+|xmm\d+)$/;

/**
 * The tokens of a line of IR or of machine code.
 * @type {(text: string) => Content[]}
 */
const code = (text) =>
  (text.slice(0, LONGEST_ROW).match(CODE_TOKEN) ?? []).map((token) => {
    const version = functionsBySymbol.get(token);
    if (version !== undefined)
      return element("a", { class: "symbol", href: `#function=${version}`, tabindex: -1 }, [token]);
    if (/^(b\d+|\.L\w+)$/.test(token))
      return element("span", { class: "label", "data-word": token }, [token]);
    if (CODE_NAME.test(token)) return element("span", { "data-word": token }, [token]);
    if (CODE_KEYWORD.test(token)) return element("span", { class: "keyword" }, [token]);
    return /^[\d"]/.test(token) ? element("span", { class: "literal" }, [token]) : token;
  });

/** @type {(line: Line, style?: string) => HTMLElement} */
const codeRow = ([text, span, note], style = "") =>
  element("div", { class: `row ${style}`, "data-span": span }, [
    element("span", { class: "text" }, [...code(text), text.length > LONGEST_ROW ? "…" : ""]),
    note ? element("span", { class: "note" }, ["  ; ", ...code(note).map(uncoloured)]) : "",
  ]);

/** @type {(token: Content) => Content} */
const uncoloured = (token) => {
  if (token instanceof Element) token.removeAttribute("class");
  return token;
};

/** @type {(line: Line, style?: string) => Row} */
const lineRow = (line, style) => ({
  spans: line[1] ? [line[1]] : [],
  make: () => codeRow(line, style),
});
