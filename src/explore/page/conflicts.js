// The conflict graph: a part small enough to read, at any step of its colouring.

/** A graph with more than `FEW_NODES` is cut to `MOST_NODES`, unless all of it is asked for. */
const [FEW_NODES, MOST_NODES, MOST_FOR_ALL, MOST_OPTIONS] = [24, 14, 150, 400];

const NODE_HEIGHT = 32;

/** @type {(name: string) => boolean} */
const isTemporary = (name) => /^(v\d+$|[-\d#'])/.test(name);

/** @implements {View} */
class ConflictView {
  /**
   * @param {Pane} pane
   * @param {Stages} stages
   */
  constructor(pane, stages) {
    this.view = pane.view;
    this.stages = stages;
    this.holdings = new Holdings(stages);
    this.cursor = -1;
    const { pieces, links, spills, steps } = (this.colouring = stages.colouring);
    /** @type {number[][]} */
    this.neighbours = pieces.map(() => []);
    links.forEach(([a, b]) => (this.neighbours[a].push(b), this.neighbours[b].push(a)));
    this.conflicting = new Set(links.flatMap(([a, b, isMove]) => (isMove ? [] : [a, b])));

    this.part = pane.part;
    const wanted = this.wantedNodes();
    this.nodes = this.part === "all" ? wanted : this.busiestOf(wanted);
    const [shown, replay] = [new Set(this.nodes), new Replay(this.colouring)];
    /** @type {Step[]} */
    this.steps = [...spills.map((name) => /** @type {Step} */ (["spilled", name])), ...steps];
    const isComplete = this.part === "steps" || shown.size === pieces.length;
    /** The steps to stop at, which are those that touch what is drawn. */
    this.stops = [...this.steps.keys()].filter((at) => {
      const stops = isComplete || replay.subjects(this.steps[at]).some((node) => shown.has(node));
      return (replay.take(this.steps[at]), stops);
    });
    this.caption =
      this.part === "steps"
        ? "The nodes around each step."
        : isComplete
          ? ""
          : `${this.nodes.length} of ${pieces.length} nodes${wanted.length > this.nodes.length ? ", the busiest" : ""}.`;
    find("p", pane.tools).replaceWith(pane.partMenu(this.parts()));
    const start = this.part === "steps" ? 1 : Infinity;
    pane.addStepper(this.stops.length + 1, start, (position) => this.draw(position));
  }

  /** @returns {[value: string, label: string][]} */
  parts() {
    const { pieces, variables } = this.colouring;
    const names = variables.filter(([, , count]) => count > 0);
    names.sort(([a], [b]) => Number(isTemporary(a)) - Number(isTemporary(b)));
    /** @type {[string, string][]} */
    const wholes = [
      ["", "the busiest nodes"],
      ["steps", "every step, with the nodes around it"],
      ["all", `all ${pieces.length} nodes`],
    ];
    return [
      ...(pieces.length <= FEW_NODES
        ? [/** @type {[string, string]} */ (["", "the whole graph"])]
        : wholes.slice(0, pieces.length <= MOST_FOR_ALL ? 3 : 2)),
      ...loopParts(this.stages.outline),
      ...names
        .slice(0, MOST_OPTIONS)
        .map(([name]) => /** @type {[string, string]} */ ([`around ${name}`, `around ${name}`])),
    ];
  }

  wantedNodes() {
    const { pieces } = this.colouring;
    const all = [...pieces.keys()];
    if (this.part.startsWith("around "))
      return this.around(all.filter((node) => `around ${pieces[node][0]}` === this.part));
    const isWanted = partTest(this.stages.outline, this.part);
    return all.filter((node) => pieces[node][3].some(isWanted));
  }

  /** @param {number[]} nodes */
  around(nodes) {
    this.centre = new Set(nodes);
    return [...new Set([...nodes, ...nodes.flatMap((node) => this.neighbours[node])])];
  }

  /** @param {number[]} nodes */
  busiestOf(nodes) {
    const wanted = new Set(nodes);
    const ranked = this.colouring.busiest.filter((node) => wanted.has(node));
    ranked.sort((a, b) => Number(this.centre?.has(b) ?? 0) - Number(this.centre?.has(a) ?? 0));
    return ranked.slice(0, nodes.length > FEW_NODES ? MOST_NODES : FEW_NODES).sort((a, b) => a - b);
  }

  /**
   * Draws the graph as it is after a stop. Position 0 is before them all, and the last is after.
   * @param {number} position
   * @returns {Content[]} What has just happened.
   */
  draw(position) {
    const replay = new Replay(this.colouring);
    const stop = position === 0 ? 0 : (this.stops[position - 1] ?? this.steps.length);
    this.steps.slice(0, stop).forEach((step) => replay.take(step));
    const step = position === 0 ? undefined : this.steps[stop];
    const subjects = step ? replay.subjects(step) : [];
    const [verb, ...words] = step ? replay.explain(step) : this.summary(position);
    if (step) replay.take(step);
    if (step && this.part === "steps") this.nodes = this.busiestOf(this.around(subjects));

    const joined = this.nodes.filter((node) => this.conflicting.has(node));
    const lone = this.nodes.filter((node) => !this.conflicting.has(node));
    const isJoined = new Set(joined);
    const links = this.colouring.links.filter(([a, b]) => isJoined.has(a) && isJoined.has(b));
    /** @type {(node: number) => HTMLElement} */
    const make = (node) => this.node(node, replay, subjects.includes(node));
    const rings = connectedParts(joined, links).map((part) => this.ring(part, links, replay, make));
    const graph = element("div", { class: "graph" }, [
      element("p", {}, [
        this.colouring.pieces.length > 0 ? this.caption : "No variable is in a register.",
      ]),
      ...rings,
      ...(lone.length > 0 ? [element("p", {}, ["No conflicts:"]), ...lone.map(make)] : []),
    ]);
    this.view.replaceChildren(
      element("div", { class: "conflicts" }, [graph, this.spills(replay), legend()]),
    );
    paint(this.view);
    this.view.querySelector(".current")?.scrollIntoView({ block: "nearest", inline: "nearest" });
    return [element("b", {}, [verb]), " ", ...words];
  }

  /**
   * @param {number} position
   * @returns {[string, ...Content[]]}
   */
  summary(position) {
    const [reason] = this.colouring.reasons;
    if (position === 0)
      return [
        "Start.",
        "Spills come first, then merges. Nodes are then set aside, and coloured in reverse.",
      ];
    if (!reason) return ["Done.", "Nothing was spilled. Step back to see how it was coloured."];
    const names = reason[3].filter((name, at) => at === 0 || (at < 4 && !isTemporary(name)));
    const more = reason[3].length > names.length ? " and more" : "";
    return ["Spilled", mono(names.join(", ")), `${more}: `, ...reasonWords(reason)];
  }

  /**
   * @param {number} node
   * @param {Replay} replay
   * @param {boolean} isCurrent
   */
  node(node, replay, isCurrent) {
    const [variable, , ordinal] = this.colouring.pieces[node];
    const [, , count] = this.holdings.variables.get(variable) ?? [];
    const register = this.colouring.registers[replay.colours.get(node) ?? -1];
    const depth = replay.stack.indexOf(replay.groups[node]) + 1;
    const states = {
      spilled: replay.spilled.has(variable),
      aside: depth,
      blank: !register,
      current: isCurrent,
    };
    const piece = count === 1 ? "" : ` ${ordinal}/${count}`;
    return this.holdings.make(variable, register ?? "no register yet", {
      kind: `piece-of ${Object.entries(states)
        .flatMap(([state, holds]) => (holds ? [state] : []))
        .join(" ")}`,
      style: `width:${this.width(node)}px;`,
      content: [
        element("b", {}, [variable]),
        element("small", {}, [register ?? (depth ? `#${depth}` : "?"), element("i", {}, [piece])]),
      ],
    });
  }

  /** @param {number} node */
  width(node) {
    const [variable] = this.colouring.pieces[node];
    const isSplit = this.holdings.variables.get(variable)?.[2] !== 1;
    return Math.max(variable.length, isSplit ? 7.5 : 4) * CHARACTER + 12;
  }

  /**
   * @param {number[]} part
   * @param {Colouring["links"]} links
   * @param {Replay} replay
   * @param {(node: number) => HTMLElement} make
   */
  ring(part, links, replay, make) {
    const layout = layOutOnRing(
      part.map((node) => ({ width: this.width(node), height: NODE_HEIGHT })),
      this.view.clientWidth > 600 ? 56 : 32,
    );
    const lines = links.flatMap(([a, b, isMove]) => {
      if (!part.includes(a)) return [];
      const ends = [a, b].map((node) => layout.nodes[part.indexOf(node)].port);
      const isMerged = replay.groups[a] === replay.groups[b];
      const isAside = [a, b].some((node) => replay.stack.includes(replay.groups[node]));
      return shape("path", {
        class: `edge ${isMove ? "move" : "conflict"} ${isMerged ? "merged" : ""} ${isAside ? "aside" : ""}`,
        d: `M${ends.map(({ x, y }) => `${x},${y}`).join("L")}`,
        "data-word": [a, b].map((node) => this.colouring.pieces[node][0]).join(" "),
      });
    });
    const boxes = layout.nodes.map(({ x, y }, at) => {
      const made = make(part[at]);
      Object.assign(made.style, { left: `${x}px`, top: `${y}px` });
      return made;
    });
    const made = canvas(layout, [shape("svg", {}, lines), ...boxes]);
    made.style.zoom = String(clamp((this.view.offsetWidth - 56) / layout.width, 0.5, 1));
    return made;
  }

  /** @param {Replay} replay */
  spills(replay) {
    const reasons = this.colouring.reasons.slice(0, MOST_OPTIONS).flatMap((reason) => {
      const names = reason[3].filter((name) => replay.spilled.has(name)).slice(0, MOST_OPTIONS);
      const chips = names.map((name) =>
        this.holdings.make(name, this.holdings.variables.get(name)?.[3] ?? "slot"),
      );
      const words = element("p", {}, reasonWords(reason));
      return names.length > 0
        ? [element("li", { class: reason[2] ? "cold" : "" }, [...chips, words])]
        : [];
    });
    const content = [element("h3", {}, ["Spilled, and why"]), element("ul", {}, reasons)];
    return reasons.length > 0 ? element("div", { class: "spills" }, content) : "";
  }

  /** The graph stays where it is: any part of it may be lit. */
  reveal() {}

  /** @param {number} by */
  step(by) {
    return stepAmong(this, ".held", by);
  }
}

const legend = () =>
  element("p", { class: "legend" }, [
    ...[
      ["conflict", "conflict"],
      ["move", "move"],
      ["move merged", "merged"],
    ].map(([kind, words]) =>
      element("span", {}, [
        shape("svg", { width: 22, height: 8 }, [
          shape("path", { class: `edge ${kind}`, d: "M0,4H20" }),
        ]),
        words,
      ]),
    ),
    element("span", { class: "spilled" }, ["spilled"]),
    element("span", {}, ["a colour is a register"]),
    element("span", {}, ["2/3: a piece of a split value"]),
    element("span", {}, ["#4: set aside fourth"]),
  ]);
