// The stages, and the panes that show one of them.

/**
 * @typedef {object} Stage
 * @property {keyof Stages} needs The data without which it has nothing to show.
 * @property {string} about
 * @property {string} [names] The stages that call variables and blocks by the same names share this.
 * @property {(pane: Pane, stages: Stages) => View} show
 */

/** @type {(needs: "core" | "closures", about: string) => Stage} */
const treeStage = (needs, about) => ({
  needs,
  about,
  show: ({ view }, stages) => new Listing(view, treeRows(stages[needs])),
});

/** @type {(needs: "ssa" | "optimized", about: string) => Stage} */
const graphStage = (needs, about) => ({
  needs,
  about,
  names: needs,
  show: ({ view }, stages) => {
    const rows = stages[needs].flatMap(([lines, , cold]) =>
      lines.map(([text, span], at) =>
        lineRow([at === 0 ? `${text}:` : `  ${text}`, span], cold ? "cold" : ""),
      ),
    );
    return new Listing(view, rows);
  },
});

/** @type {(needs: "liveness" | "allocation" | "asm" | "bytecode", about: string) => Stage} */
const listingStage = (needs, about) => ({
  needs,
  about,
  names: needs === "bytecode" ? needs : "machine",
  show: ({ view }, stages) => {
    const lengths = stages[needs].map(([text, , note]) => (note ? text.length : 0));
    view.style.setProperty("--columns", `${Math.min(greatest(lengths), 32)}ch`);
    return new Listing(
      view,
      stages[needs].map((line) => lineRow(line)),
    );
  },
});

/** @type {(needs: keyof Stages, picture: (stages: Stages) => Picture, about: string) => Stage} */
const machineStage = (needs, picture, about) => ({
  needs,
  about,
  names: "machine",
  show: (pane, stages) => new Drawing(pane, picture(stages)),
});

/** @type {Record<string, Stage>} */
const STAGES = {
  core: treeStage("core", "Names are resolved and derived forms expanded."),
  closures: treeStage("closures", "A first-order function, with what it captures."),
  ssa: graphStage("ssa", "The graph as first built. Every check is a branch."),
  optimized: graphStage("optimized", "The graph after the optimiser. Cold blocks are dim."),
  cfg: {
    needs: "optimized",
    about: "Then is green; else, orange.",
    names: "optimized",
    show: (pane, { optimized }) => {
      if (optimized.some(([, , cold]) => cold)) pane.tools.append(pane.coldSwitch);
      return new Drawing(pane, flowPicture(optimized, pane.coldSwitch.ariaPressed === "true"));
    },
  },
  liveness: listingStage("liveness", "Machine operations, and what is live between blocks."),
  conflicts: machineStage("stays", conflictPicture, "Dashes are moves; rings, spills."),
  ranges: machineStage("ranges", rangePicture, "What each register holds. Spills are hatched."),
  allocation: listingStage("allocation", "The same operations on registers and slots."),
  frame: machineStage("slots", framePicture, "The frame, on the paths that open one."),
  asm: listingStage("asm", "The final instructions."),
  bytecode: listingStage("bytecode", "The instructions of the bytecode machine."),
};

/** The stages that this page has. The program's body goes through all of them. */
const STAGE_NAMES = ((body) => Object.keys(STAGES).filter((name) => STAGES[name].needs in body))(
  loadStages(0, 0),
);

class Pane {
  /**
   * @param {string} id
   * @param {string} stage
   * @param {() => void} onChange
   */
  constructor(id, stage, onChange) {
    this.section = find(`#${id}`);
    this.view = find(".view", this.section);
    this.tools = find(".tools", this.section);
    this.stage = stage;
    this.onChange = onChange;
    /** @type {View | undefined} */
    this.shown = undefined;
    this.coldSwitch = button("cold blocks", "Show the blocks that are expected not to run", () => {
      this.coldSwitch.ariaPressed = String(this.coldSwitch.ariaPressed !== "true");
      this.choose(this.stage);
      this.coldSwitch.focus();
    });
    this.coldSwitch.ariaPressed = "false";
    this.tabs = STAGE_NAMES.map((name) =>
      furnish(
        button(name, STAGES[name].about, () => this.choose(name)),
        { role: "tab" },
        [],
      ),
    );
    find(".bar", this.section).append(...this.tabs);
    this.tabs[STAGE_NAMES.indexOf("liveness")]?.before(element("hr", { role: "presentation" }));
  }

  /** @param {string} stage */
  choose(stage) {
    this.stage = stage;
    this.onChange();
  }

  /** @param {number} by */
  turn(by) {
    const index = clamp(STAGE_NAMES.indexOf(this.stage) + by, 0, STAGE_NAMES.length - 1);
    if (document.activeElement?.role === "tab") this.tabs[index].focus();
    this.choose(STAGE_NAMES[index]);
  }

  /**
   * @param {Stages} stages
   * @param {Content[]} absence What to say if the procedure does not have this stage.
   * @param {string} guest What to say first in a late stage, if that shows another's function.
   */
  show(stages, absence, guest) {
    const { needs, about, names, show } = STAGES[this.stage];
    this.tabs.forEach((tab) => {
      const selected = tab.textContent === this.stage;
      furnish(tab, { "aria-selected": String(selected), tabindex: selected ? 0 : -1 }, []);
    });
    const isLate = !["core", "closures", "ssa"].includes(needs);
    this.tools.replaceChildren(element("p", {}, [element("b", {}, [isLate ? guest : ""]), about]));
    furnish(
      this.view,
      { "data-names": names ?? "", "aria-label": this.stage, style: "" },
      [],
    ).onscroll = null;
    this.view.replaceChildren(notice(...absence));
    this.view.scrollTo(0, 0);
    this.shown = needs in stages && !this.section.hidden ? show(this, stages) : undefined;
  }
}
