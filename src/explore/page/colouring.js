// Replays the allocator's decisions, and puts each into words. It knows nothing of the document.

/** @typedef {["spilled", variable: string] | ColourStep} Step */

/** How things stand after some of the steps. */
class Replay {
  /** @param {Colouring} colouring */
  constructor(colouring) {
    this.colouring = colouring;
    /** The nodes that each has been merged with, itself among them. They share the array. */
    this.groups = colouring.pieces.map((_, node) => [node]);
    /** @type {Map<number, number>} */
    this.colours = new Map();
    /** @type {number[][]} The groups that are set aside, with the next to come back last. */
    this.stack = [];
    /** @type {Set<string>} */
    this.spilled = new Set();
  }

  /** @param {Step} step */
  take(step) {
    if (step[0] === "spilled") return void this.spilled.add(step[1]);
    const group = this.groups[step[1]];
    /** @type {(colour: number) => void} */
    const colourGroup = (colour) => group.forEach((node) => this.colours.set(node, colour));
    if (this.stack.at(-1) === group) this.stack.pop();
    if (step[0] === "aside") this.stack.push(group);
    if (step[0] === "chosen") colourGroup(step[2]);
    if (step[0] === "asked" && step[4]) colourGroup(step[3]);
    if (step[0] === "uncoloured") colourGroup(this.colouring.pieces[step[1]][1]);
    if (step[0] === "dissolved") group.forEach((node) => (this.groups[node] = [node]));
    if (step[0] === "merged") {
      const [small, large] = [group, this.groups[step[2]]].sort((a, b) => a.length - b.length);
      small.forEach((node) => (this.groups[node] = large).push(node));
    }
  }

  /**
   * The nodes that the next step is about.
   * @param {Step} step
   * @returns {number[]}
   */
  subjects(step) {
    const { pieces } = this.colouring;
    if (step[0] === "spilled")
      return [...pieces.keys()].filter((node) => pieces[node][0] === step[1]);
    const isPair = step[0] === "merged" || step[0] === "apart";
    return [...this.groups[step[1]], ...(isPair ? this.groups[Number(step[2])] : [])];
  }

  /**
   * A node's name, and what has been merged with it.
   * @param {number} node
   * @returns {Content[]}
   */
  name(node) {
    const [variable, , ordinal] = this.colouring.pieces[node];
    const isSplit = this.colouring.pieces.some(([it], at) => it === variable && at !== node);
    const others = this.groups[node].length - 1;
    const remarks = [isSplit && `piece ${ordinal}`, others > 0 && `with ${others} merged`];
    const remark = remarks.filter(Boolean).join(", ");
    return [mono(variable), remark && ` (${remark})`];
  }

  /**
   * What the next step does, and why.
   * @param {Step} step
   * @returns {[verb: string, ...Content[]]}
   */
  explain(step) {
    const { registers, reasons } = this.colouring;
    if (step[0] === "spilled") {
      const reason = reasons.find(([, , , names]) => names.includes(step[1]));
      return ["Spill", mono(step[1]), ": ", ...(reason ? reasonWords(reason) : [])];
    }
    const name = this.name(step[1]);
    switch (step[0]) {
      case "merged":
        return ["Merge", ...name, " and ", ...this.name(step[2]), ", which saves a move."];
      case "apart": {
        const cause = ": they conflict, or no register is open to both.";
        return ["Keep apart", ...name, " and ", ...this.name(step[2]), cause];
      }
      case "asked": {
        const [, , like, colour, isGranted] = step;
        const wish = like === null ? ["an instruction wants it"] : [...this.name(like), " is"];
        const rest = [...name, " ", mono(registers[colour]), ", where ", ...wish];
        return isGranted
          ? ["Give", ...rest, ". That saves a move."]
          : ["Refuse", ...rest, ": a neighbour or an instruction has that register."];
      }
      case "aside": {
        const [, , neighbours, choices] = step;
        const counts = `${counted(neighbours, "neighbour")} left and ${counted(choices, "register")}`;
        const outlook =
          neighbours < choices
            ? "so it is sure to get one"
            : "so it may get none, but it runs least and its neighbours may share";
        return ["Set aside", ...name, `: it has ${counts} open, ${outlook}.`];
      }
      case "chosen": {
        const [, , colour, free, savesMove] = step;
        const cause = savesMove ? "the one that saves most moves" : "the first";
        const among = free > 1 ? `${cause} of the ${free} that are free` : "the only one free";
        return ["Colour", ...name, " with ", mono(registers[colour]), `, ${among}.`];
      }
      case "dissolved":
        return ["Break up", ...name, ": no register is free for it. Each piece will try alone."];
      case "uncoloured":
        return ["Leave", ...name, " uncoloured: it will move among the registers that are free."];
    }
  }
}

/** @type {(reason: Reason) => Content[]} */
const reasonWords = ([text, span]) =>
  span
    ? [
        `${text}; `,
        element("span", { "data-span": span }, [`${placeOf(span)}: `, mono(excerpt(span))]),
      ]
    : [`${text}.`];
