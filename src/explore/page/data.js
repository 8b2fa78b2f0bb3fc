// The program, as the compiler embeds it. A document is parsed when it is first asked for.

/** @typedef {[start: number, end: number]} Span Bytes of the source files, laid end to end. */
/** @typedef {[text: string, span: Span | null, note?: string]} Line */
/** @typedef {[text: string, span: Span | null][]} Tree Pieces of text, with their expressions. */
/** @typedef {[lines: Line[], successors: number[], cold: boolean]} Block */
/** @typedef {[text: string, span: Span | null, number: number, block: number, roots: string[] | null]} Operation */
/** @typedef {[variable: string, location: string, from: number, to: number]} LiveRange */
/** @typedef {[oldFrom: number, oldTo: number, from: number, to: number]} Edit Lines put for others. */
/** @typedef {[pass: number, lines: Line[], edits: Edit[]]} Chapter What a pass made of a procedure. */
/** @typedef {[text: string, span: Span | null, isCold: boolean, variables: string[]]} Reason */
/** @typedef {[name: string, span: Span | null, pieces: number, slot: string | null]} Variable */

/**
 * @typedef {["merged" | "apart", node: number, other: number]
 *   | ["asked", node: number, like: number | null, colour: number, isGranted: boolean]
 *   | ["aside", node: number, neighbours: number, choices: number]
 *   | ["chosen", node: number, colour: number, free: number, savesMove: boolean]
 *   | ["dissolved" | "uncoloured", node: number]} ColourStep
 */

/**
 * @typedef {object} Colouring
 * @property {string[]} registers By colour.
 * @property {Variable[]} variables
 * @property {[variable: string, colour: number, ordinal: number, blocks: number[]][]} pieces
 * @property {[from: number, to: number, isMove: boolean][]} links
 * @property {number[]} busiest The nodes, in the order that they are worth drawing.
 * @property {Reason[]} reasons
 * @property {string[]} spills
 * @property {ColourStep[]} steps
 */

/**
 * A loop is known by its first block, and so is a box of blocks.
 * @typedef {object} Outline
 * @property {[header: number, parent: number | null, span: Span | null][]} loops
 * @property {(number | null)[]} around The innermost loop of each block.
 * @property {(number | null)[]} boxes The box of each block, unless it is left out as cold.
 */

/**
 * @typedef {object} Procedure
 * @property {string} name
 * @property {Span | null} span
 * @property {number[]} versions The functions that are it, or a specialised copy.
 * @property {number[]} hosts The other functions that hold some of its code.
 * @property {number[]} users The other procedures that mention it.
 * @property {number | null} history The document that has its chapters.
 */

/**
 * The stages of a procedure up to `ssa`, and those of one of its functions. Any may be missing.
 * @typedef {object} Stages
 * @property {Tree} core
 * @property {Tree} closures
 * @property {Block[]} ssa
 * @property {Chapter[]} chapters
 * @property {Block[]} optimized
 * @property {Outline} outline
 * @property {Line[]} liveness
 * @property {Line[]} allocation
 * @property {Line[]} asm
 * @property {Line[]} bytecode
 * @property {Operation[]} operations
 * @property {LiveRange[]} ranges
 * @property {Colouring} colouring
 * @property {string[][]} slots
 * @property {number} frameBytes
 */

/**
 * @typedef {object} Index
 * @property {string} flags
 * @property {{name: string, start: number, text: string}[]} files
 * @property {Procedure[]} procedures The first is the program's body.
 * @property {string[]} passes The optimiser's, after one that stands for the start.
 * @property {string[]} functions The symbol of each function that is left after the optimiser.
 */

/** @type {(id: string) => any} */
const load = (id) => JSON.parse(document.getElementById(id)?.textContent ?? "{}");

/** @type {Index} */
const program = load("index-0");

/** @type {(procedure: number, version: number | undefined) => Stages} */
const loadStages = (procedure, version) => ({
  ...load(`early-${procedure}`),
  ...load(`history-${program.procedures[procedure].history}`),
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
