// The program, as the compiler embeds it. A document is parsed when it is first asked for.

/** @typedef {[start: number, end: number]} Span Bytes of the source files, laid end to end. */
/** @typedef {[text: string, span: Span | null, note?: string]} Line */
/** @typedef {[text: string, span: Span | null][]} Tree Pieces of text, with their expressions. */
/** @typedef {[lines: Line[], successors: number[], cold: boolean]} Block */
/** @typedef {[text: string, span: Span | null, number: number, block: number, roots: string[] | null]} Operation */
/** @typedef {[variable: string, location: string, from: number, to: number]} LiveRange */
/** @typedef {[variable: string, register: string, colour: number, spilled: boolean]} Stay */

/**
 * @typedef {object} Procedure
 * @property {string} name
 * @property {Span | null} span
 * @property {number[]} versions The functions that are it, or a specialised copy.
 * @property {number[]} hosts The other functions that hold some of its code.
 * @property {number[]} users The other procedures that mention it.
 */

/**
 * The stages of a procedure up to `ssa`, and those of one of its functions. Any may be missing.
 * @typedef {object} Stages
 * @property {Tree} core
 * @property {Tree} closures
 * @property {Block[]} ssa
 * @property {Block[]} optimized
 * @property {Line[]} liveness
 * @property {Line[]} allocation
 * @property {Line[]} asm
 * @property {Line[]} bytecode
 * @property {Operation[]} operations
 * @property {LiveRange[]} ranges
 * @property {Stay[]} stays
 * @property {[from: number, to: number, isMove: boolean][]} links
 * @property {string[][]} slots
 * @property {number} frameBytes
 */

/**
 * @typedef {object} Index
 * @property {string} flags
 * @property {{name: string, start: number, text: string}[]} files
 * @property {Procedure[]} procedures The first is the program's body.
 * @property {string[]} functions The symbol of each function that is left after the optimiser.
 */

/** @type {(id: string) => any} */
const load = (id) => JSON.parse(document.getElementById(id)?.textContent ?? "{}");

/** @type {Index} */
const program = load("index-0");

/** @type {(procedure: number, version: number | undefined) => Stages} */
const loadStages = (procedure, version) => ({
  ...load(`early-${procedure}`),
  ...load(`late-${version}`),
});

/** The procedure that each function is a version of. */
const origins = new Map(
  program.procedures.flatMap(({ versions }, procedure) =>
    versions.map((version) => [version, procedure]),
  ),
);

const functionsBySymbol = new Map(program.functions.map((symbol, version) => [symbol, version]));

/** @type {(outer: Span, inner: Span) => boolean} */
const contains = (outer, inner) => outer[0] <= inner[0] && inner[1] <= outer[1];

/** @type {(a: Span, b: Span) => boolean} */
const isSame = (a, b) => a[0] === b[0] && a[1] === b[1];

/** @type {(blocks: Block[] | undefined) => Line[]} */
const linesOf = (blocks) => blocks?.flatMap(([lines]) => lines) ?? [];
