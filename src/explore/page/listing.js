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
    /** @type {Row[]} */
    this.rows = [];
    /** @type {HTMLElement[]} An empty one keeps the height that it has, or would with no row wrapped. */
    this.batches = [];
    this.middle = -1;
    this.cursor = -1;
    this.replaceRows(rows);
    view.onscroll = () =>
      this.fillAround(this.batches.findLastIndex(({ offsetTop }) => offsetTop <= view.scrollTop));
  }

  /** @param {Row[]} rows */
  replaceRows(rows) {
    [this.rows, this.middle, this.cursor] = [rows, -1, -1];
    this.batches = Array.from({ length: Math.ceil(rows.length / BATCH) }, (_, at) => {
      const count = Math.min(BATCH, rows.length - at * BATCH);
      return element("div", { style: `height:${count * ROW_HEIGHT}px` });
    });
    this.view.replaceChildren(element("div", { class: "rows" }, this.batches));
    this.view.scrollTop = 0;
    this.fillAround(0);
  }

  /** @param {number} middle */
  fillAround(middle) {
    const anchor = this.batches[Math.max(0, middle)];
    if (middle === this.middle || !anchor) return;
    this.middle = middle;
    const top = anchor.offsetTop;
    this.batches.forEach((batch, at) => {
      const isNear = Math.abs(at - middle) <= 1;
      if (isNear === batch.hasChildNodes()) return;
      batch.style.height = isNear ? "" : `${batch.offsetHeight}px`;
      const rows = isNear ? this.rows.slice(at * BATCH, (at + 1) * BATCH) : [];
      batch.replaceChildren(...rows.map((row) => row.make()));
      paint(batch);
    });
    if (anchor.offsetTop !== top) this.view.scrollTop += anchor.offsetTop - top;
  }

  /** @param {number} row */
  node(row) {
    const node = this.batches[Math.floor(row / BATCH)]?.children[row % BATCH];
    return /** @type {HTMLElement | undefined} */ (node);
  }

  /** @param {number} row */
  isVisible(row) {
    const top = (this.node(row)?.offsetTop ?? -Infinity) - this.view.scrollTop;
    return top >= 0 && top + 2 * ROW_HEIGHT <= this.view.clientHeight;
  }

  /**
   * @param {number} row
   * @param {number} [top] Where in the view to put it. By default it stays if it can be seen.
   */
  scrollTo(row, top) {
    if (top === undefined && this.isVisible(row)) return;
    this.fillAround(Math.floor(row / BATCH));
    this.view.scrollTop = (this.node(row)?.offsetTop ?? 0) - (top ?? this.view.clientHeight / 4);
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
      : this.rows.findIndex((_, at) => this.isVisible(at));
    while (this.rows[row]?.spans.length === 0) row += by;
    if (!this.rows[row]) return undefined;
    this.node(this.cursor)?.classList.remove("cursor");
    this.scrollTo((this.cursor = row));
    this.node(row)?.classList.add("cursor");
    return { span: this.rows[row].spans[0] };
  }
}

const CODE_TOKEN = new RegExp(
  [
    /@"(?:\\.|[^"\\])*"(?:#\d+)?|@[^\s(),]+/,
    /"(?:\\.|[^"\\])*"|#\\.\w*|['#][^\s(),]+|\d[\w.]*/,
    /\|(?:\\.|[^|\\\s])(?:\\.|[^|\\])*\|(?:\.\d+)?/,
    // In an address, signs join names rather than belong to them.
    /(?<=\[[^\] ]*)\p{L}(?:[\p{L}\p{N}_.?!>]|-(?!\d))*/u,
    /(?:\.?\p{L}|[_*+\/<](?![\s\d=])(?<!\[[^\] ]*))[\p{L}\p{N}_*+\/<.?!>-]*| +|[^]/u,
  ]
    .map(({ source }) => source)
    .join("|"),
  "gu",
);
const CODE_KEYWORD =
  /^(function|if|then|else|jump|branch|return|call|tail|unreachable|to|after|cold)$/;

/**
 * The tokens of a line of IR or of machine code.
 * @type {(text: string) => Content[]}
 */
const code = (text) =>
  (text.slice(0, LONGEST_ROW).match(CODE_TOKEN) ?? []).map((token, at, tokens) => {
    const version = functionsBySymbol.get(token);
    if (version !== undefined)
      return element("a", { class: "symbol", href: `#function=${version}`, tabindex: -1 }, [token]);
    if (/^(b\d+|\.L\w+)$/.test(token))
      return element("span", { class: "label", "data-word": token }, [token]);
    if (CODE_KEYWORD.test(token)) return element("span", { class: "keyword" }, [token]);
    if (/^(\d|["'#].)/.test(token)) return element("span", { class: "literal" }, [token]);
    const isName = /^(\p{L}|[^@ ].)/u.test(token) && tokens[at + 1] !== "(";
    return isName ? element("span", { "data-word": token }, [token]) : token;
  });

/**
 * Text that hangs, if it wraps, a little further in than it begins. Its indent is its first part.
 * @type {(indent: number, content: Content[]) => HTMLElement}
 */
const hanging = (indent, [first = "", ...rest]) =>
  element("span", { class: "text", style: `--indent:${Math.max(0, indent) + 2}ch` }, [
    indent > 0 ? element("span", { class: "indent" }, [first]) : first,
    ...rest,
  ]);

/**
 * The comment of a row. A narrow pane leaves out an instruction's offset and encoding.
 * @type {(note: string) => HTMLElement}
 */
const noteOf = (note) => {
  const [bytes = ""] = note.match(/^[\da-f]{4,}  [\da-f]+(?: +|$)/) ?? [];
  return element("span", { class: bytes === note ? "note bytes" : "note" }, [
    "; ",
    element("span", { class: "bytes" }, [bytes]),
    ...code(note.slice(bytes.length)).map(uncoloured),
  ]);
};

/** @type {(line: Line, style?: string) => HTMLElement} */
const codeRow = ([text, span, note], style = "") =>
  element("div", { class: `row ${style}`, "data-span": span }, [
    hanging(text.search(/\S/), [...code(text), text.length > LONGEST_ROW ? "…" : ""]),
    note ? noteOf(note) : "",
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
