// The source pane, and the trees that are written as source is.

/** A longer line goes on in the next row. */
const ROW_BYTES = 160;

const SOURCE_TOKEN = /;.*|"(?:\\.|[^"\\])*"?|#\\.[^\s()[\]]*|#?\(|[)[\]'`,]|\s+|[^\s()[\]";]+/gsu;
const SOURCE_KEYWORD = new RegExp(
  "^(module|import|define(-[a-z-]+)?|(case-)?lambda|let(rec)?\\*?(-values|-syntax)?|if|cond|case|else|when|unless" +
    "|and|or|do|begin|set!|quote|syntax-rules|call(-direct)?|procedure|capture[sd]|(make|static)-closure)$",
);

const [encoder, decoder] = [new TextEncoder(), new TextDecoder("utf-8", { ignoreBOM: true })];

/** @typedef {{file: string, line: number, start: number, bytes: Uint8Array, continues: boolean}} SourceRow */

/**
 * The rows of all files in order. Each file but the first has a row of line 0 for its name.
 * @type {SourceRow[]}
 */
const sourceRows = program.files.flatMap(({ name: file, start, text }, number) => {
  const bytes = encoder.encode(text);
  const rows =
    number === 0 ? [] : [{ file, line: 0, start, bytes: bytes.subarray(0, 0), continues: false }];
  for (let from = 0, line = 1, continues = false; from < bytes.length;) {
    const rest = bytes.subarray(from, from + ROW_BYTES + 1);
    const newline = rest.indexOf(10);
    let length = newline < 0 ? rest.length : newline;
    if (length > ROW_BYTES) {
      length =
        rest.lastIndexOf(32, ROW_BYTES - 1) + 1 ||
        rest.findLastIndex((byte) => (byte & 0xc0) !== 0x80);
    }
    rows.push({ file, line, start: start + from, bytes: rest.subarray(0, length), continues });
    continues = newline < 0;
    from += length + Number(!continues);
    line += Number(!continues);
  }
  return rows;
});

/** @type {(at: number) => number} */
const rowAt = (at) => {
  let [low, high] = [0, sourceRows.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (sourceRows[middle].start <= at) low = middle;
    else high = middle;
  }
  return low;
};

/** @type {(span: Span) => string} */
const placeOf = (span) => {
  const { file, line } = sourceRows[rowAt(span[0])];
  return file === program.files[0].name ? `line ${line}` : `${file.split("/").at(-1)}:${line}`;
};

/**
 * The first words of an expression.
 * @type {(span: Span) => string}
 */
const excerpt = ([from, to]) => {
  const { start, bytes } = sourceRows[rowAt(from)];
  const characters = [...decoder.decode(bytes.subarray(from - start, to - start))];
  return (
    characters.slice(0, 60).join("") +
    (characters.length > 60 || to > start + bytes.length ? " …" : "")
  );
};

/** @type {(token: string) => string} */
const tokenStyle = (token) => {
  if (token.startsWith(";")) return "comment";
  if (/^[()[\]]$/.test(token)) return "bracket";
  if (/^([-+]?\.?\d|["#])/.test(token)) return "literal";
  if (SOURCE_KEYWORD.test(token)) return "keyword";
  return /^\S{1,24}$/.test(token) ? "word" : "";
};

/** @type {(row: SourceRow, procedure: Span | null) => HTMLElement} */
const sourceRow = ({ file, line, start, bytes, continues }, procedure) => {
  if (line === 0) return element("div", { class: "row heading" }, [file]);
  const own = procedure === null || (procedure[0] <= start + bytes.length && start < procedure[1]);
  const number = element("span", { class: "number" }, [continues ? "" : String(line)]);
  let at = start;
  const text = decoder.decode(bytes);
  const tokens = (text.match(SOURCE_TOKEN) ?? []).map((token, index) => {
    const isIndent = index === 0 && token.trim() === "";
    const made = element("span", { class: tokenStyle(token), "data-at": isIndent ? null : at }, [
      token,
    ]);
    at += encoder.encode(token).length;
    return made;
  });
  return element("div", { class: own ? "row own" : "row" }, [
    number,
    hanging(text.search(/\S/), tokens),
  ]);
};

/** The whole source, in which the expressions of one procedure can be pointed at. */
class Source extends Listing {
  /**
   * @param {HTMLElement} view
   * @param {Span | null} procedure
   * @param {Span[]} spans
   */
  constructor(view, procedure, spans) {
    super(
      view,
      sourceRows.map((row) => ({ spans: [], make: () => sourceRow(row, procedure) })),
    );
    /** Each once, by their starts, and outer before inner. */
    this.spans = [...new Map(spans.map((span) => [String(span), span])).values()];
    this.spans.sort((a, b) => a[0] - b[0] || b[1] - a[1]);
    if (procedure) this.scrollTo(rowAt(procedure[0]), 2 * ROW_HEIGHT);
  }

  /** @param {number} at */
  innermost(at) {
    return this.spans.findLast((span) => contains(span, [at, at + 1])) ?? null;
  }

  /** @param {Span} span */
  reveal(span) {
    this.scrollTo(rowAt(span[0]));
  }

  /**
   * Goes to the next expression, or by default to the first of the next line that has one.
   * @param {number} by
   */
  step(by, byLine = true) {
    const current = attention.chosen.span;
    const from = this.spans.findIndex((span) => current && isSame(span, current));
    /** @type {(a: number, b: number) => boolean} */
    const shareLine = (a, b) =>
      byLine &&
      a in this.spans &&
      b in this.spans &&
      rowAt(this.spans[a][0]) === rowAt(this.spans[b][0]);
    let to = Math.max(0, from + by);
    while (shareLine(to, from) || shareLine(to, to - 1)) to += by;
    if (!this.spans[to]) return undefined;
    this.reveal(this.spans[to]);
    return { span: this.spans[to] };
  }
}

/** @type {(tree: Tree) => Row[]} */
const treeRows = (tree) => {
  /** @type {Tree[]} */
  const lines = [[]];
  for (const [text, span] of tree) {
    text.split("\n").forEach((part, index) => {
      if (index > 0) lines.push([]);
      const [, indent, rest] = (index > 0 && part.match(/^( *)(.*)$/s)) || ["", "", part];
      if (indent) lines[lines.length - 1].push([indent, null]);
      if (rest) lines[lines.length - 1].push([rest, span]);
    });
  }
  /** @type {(piece: Tree[number]) => HTMLElement} */
  const piece = ([text, span]) => {
    const tokens = (text.match(SOURCE_TOKEN) ?? []).map((token) =>
      element("span", { class: tokenStyle(token) }, [token]),
    );
    return element("span", { class: "piece", "data-span": span }, tokens);
  };
  return lines.map((line) => ({
    spans: line.flatMap(([, span]) => (span ? [span] : [])),
    make: () =>
      element("div", { class: "row" }, [
        hanging(line[0]?.[0].match(/^ */)?.[0].length ?? 0, line.map(piece)),
      ]),
  }));
};
