// The stages, and the panes that show one of them.

/**
 * @typedef {object} Stage
 * @property {keyof Stages} needs The data without which it has nothing to show.
 * @property {string} about
 * @property {string} [names] The stages that call variables and blocks by the same names share this.
 * @property {(pane: Pane, stages: Stages) => View | undefined} show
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
  names: needs === "ssa" ? needs : "late",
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
  names: needs === "bytecode" ? needs : "late",
  show: ({ view }, stages) => {
    const lengths = stages[needs].map(([text, , note]) => (note ? text.length : 0));
    view.style.setProperty("--columns", `${Math.min(greatest(lengths), 26) + 1}ch`);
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
  names: "late",
  show: (pane, stages) => new Drawing(pane, picture(stages)),
});

/** @type {Record<string, Stage>} */
const STAGES = {
  core: treeStage("core", "Names are resolved and derived forms expanded."),
  closures: treeStage("closures", "A first-order function, with what it captures."),
  ssa: graphStage("ssa", "The graph as first built. Every check is a branch."),
  passes: {
    needs: "chapters",
    about: "What each pass of the optimiser changed.",
    names: "passes",
    show: (pane, { chapters }) => {
      if (chapters.length > 0) return new PassView(pane, chapters);
      pane.view.replaceChildren(notice("This procedure is too large to follow pass by pass."));
    },
  },
  optimized: graphStage("optimized", "The graph after the optimiser. Cold blocks are dim."),
  cfg: {
    needs: "optimized",
    about: "Then is green; else, orange.",
    names: "late",
    show: (pane, stages) => {
      const { loops, boxes } = stages.outline;
      if (loops.length > 0)
        pane.tools.append(
          pane.partMenu([["", "the whole function"], ...loopParts(stages.outline)]),
        );
      if (boxes.some((first, block) => first !== block)) pane.tools.append(pane.allSwitch());
      return new Drawing(pane, flowPicture(stages, pane));
    },
  },
  liveness: listingStage("liveness", "Machine operations, and what is live between blocks."),
  conflicts: {
    needs: "colouring",
    about: "The conflict graph, and how it was coloured.",
    names: "late",
    show: (pane, stages) => new ConflictView(pane, stages),
  },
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
    /** What is drawn of a graph: a loop, the neighbours of a variable, or by default the whole. */
    this.part = "";
    this.showsAll = false;
    /** @type {Set<number>} The boxes of several blocks that have been opened. */
    this.opened = new Set();
    /** @type {number | undefined} Where the stepper is, if it has been moved. */
    this.position = undefined;
    /** @type {((by: number) => void) | undefined} */
    this.stepBy = undefined;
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
    this.forget();
    this.onChange();
  }

  /** Drops the choices that make sense only for one stage of one function. */
  forget() {
    [this.part, this.position] = ["", undefined];
    this.opened.clear();
  }

  /** @param {[value: string, label: string][]} parts */
  partMenu(parts) {
    const options = parts.map(([value, label]) => element("option", { value }, [label]));
    const menu = element("select", { "aria-label": "The part to draw" }, options);
    return Object.assign(menu, {
      value: this.part,
      onchange: () => {
        [this.part, this.position] = [/** @type {HTMLSelectElement} */ (menu).value, undefined];
        this.onChange();
        find("select", this.tools).focus();
      },
    });
  }

  allSwitch() {
    const made = button("all blocks", "Show cold blocks too, and fold none", () => {
      this.showsAll = !this.showsAll;
      this.onChange();
      find("[aria-pressed]", this.tools).focus();
    });
    return furnish(made, { "aria-pressed": String(this.showsAll) }, []);
  }

  /**
   * Adds the controls that go through the positions from 0 to `last`.
   * @param {number} last
   * @param {number} start
   * @param {(position: number) => Content[]} draw Shows a position, and gives the words for it.
   */
  addStepper(last, start, draw) {
    const attributes = { type: "range", min: 0, max: last, "aria-label": "Step" };
    const slider = /** @type {HTMLInputElement} */ (element("input", attributes));
    const [count, words] = [element("span"), element("output")];
    /** @type {(position: number) => void} */
    const go = (position) => {
      slider.valueAsNumber = this.position = clamp(position, 0, last);
      count.textContent = `${this.position}/${last}`;
      words.replaceChildren(...draw(this.position));
    };
    this.stepBy = (by) => go(slider.valueAsNumber + by);
    slider.oninput = () => go(slider.valueAsNumber);
    const controls = [
      button("|‹", "Go to the start", () => go(0)),
      button("‹", "Step back (,)", () => this.stepBy?.(-1)),
      button("›", "Step on (.)", () => this.stepBy?.(1)),
    ];
    this.tools.append(element("div", { class: "stepper" }, [...controls, slider, count]), words);
    go(this.position ?? start);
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
    const isLate = !["core", "closures", "ssa", "chapters"].includes(needs);
    this.tools.replaceChildren(element("p", {}, [element("b", {}, [isLate ? guest : ""]), about]));
    furnish(
      this.view,
      { "data-names": names ?? "", "aria-label": this.stage, style: "" },
      [],
    ).onscroll = null;
    this.view.replaceChildren(notice(...absence));
    this.view.scrollTo(0, 0);
    this.stepBy = undefined;
    this.shown = needs in stages && !this.section.hidden ? show(this, stages) : undefined;
  }
}
