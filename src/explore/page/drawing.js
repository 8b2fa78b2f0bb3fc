// A picture in a pane. One of a large function is drawn a page at a time.

/** The width of a character of code. */
const CHARACTER = (() => {
  const sample = element("span", { class: "view", style: "position:absolute" }, ["0".repeat(100)]);
  document.body.append(sample);
  const { width } = sample.getBoundingClientRect();
  sample.remove();
  return width / 100;
})();

/**
 * @typedef {object} Picture
 * @property {string} noun What it has many of.
 * @property {(Span | null)[][]} items The expressions of each of those.
 * @property {number} pageSize
 * @property {(from: number, to: number, width: number) => HTMLElement} draw
 * @property {boolean} [zooms]
 */

/** @implements {View} */
class Drawing {
  /**
   * @param {{view: HTMLElement, tools: HTMLElement}} pane
   * @param {Picture} picture
   */
  constructor({ view, tools }, picture) {
    this.view = view;
    this.picture = picture;
    this.from = 0;
    this.cursor = -1;
    this.zoom = 1;
    this.range = element("span");
    if (picture.items.length > picture.pageSize) {
      tools.append(
        element("span", {}, [
          button("‹", "Previous page", () => this.turnTo(this.from - picture.pageSize)),
          this.range,
          button("›", "Next page", () => this.turnTo(this.from + picture.pageSize)),
        ]),
      );
    }
    if (picture.zooms) {
      tools.append(
        button("−", "Zoom out", () => this.zoomTo(this.zoom / 1.25)),
        button("+", "Zoom in", () => this.zoomTo(this.zoom * 1.25)),
        button("fit", "Show all of it", () =>
          this.zoomTo(Math.min(1, this.scale("Width"), this.scale("Height"))),
        ),
      );
    }
    this.turnTo(0);
  }

  get canvas() {
    return /** @type {HTMLElement} */ (this.view.firstElementChild);
  }

  /**
   * The zoom at which the picture just fills the pane.
   * @param {"Width" | "Height"} side
   */
  scale(side) {
    return (this.view[`client${side}`] - 4) / this.canvas[`offset${side}`];
  }

  /** @param {number} zoom */
  zoomTo(zoom) {
    this.zoom = clamp(zoom, 0.05, 3);
    this.canvas.style.zoom = String(this.zoom);
  }

  /**
   * Draws the page that holds an item.
   * @param {number} item
   */
  turnTo(item) {
    const { noun, items, pageSize, draw, zooms } = this.picture;
    if (item < 0 || item >= Math.max(1, items.length)) return;
    this.from = item - (item % pageSize);
    this.cursor = -1;
    const to = Math.min(items.length, this.from + pageSize);
    this.range.textContent = ` ${noun}s ${this.from + 1}–${to} of ${items.length} `;
    this.view.replaceChildren(draw(this.from, to, this.view.clientWidth));
    if (zooms) this.zoomTo(clamp(this.scale("Width"), 0.66, 1));
    this.view.scrollTo(0, 0);
    this.view.querySelector(".block")?.scrollIntoView({ block: "nearest", inline: "center" });
    paint(this.view);
  }

  /** @param {Span} span */
  reveal(span) {
    /** @type {(spans: (Span | null)[]) => boolean} */
    const matches = (spans) => spans.some((own) => own && contains(span, own));
    const { items, pageSize } = this.picture;
    if (!items.slice(this.from, this.from + pageSize).some(matches))
      this.turnTo(items.findIndex(matches));
    const lit = this.view.querySelector(".exact") ?? this.view.querySelector(".inside");
    lit?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }

  /** @param {number} by */
  step(by) {
    return stepAmong(this, "[data-span], .held", by);
  }
}

/**
 * Moves the keyboard's cursor among the elements of a picture.
 * @type {(picture: {view: HTMLElement, cursor: number}, selector: string, by: number) => Target | undefined}
 */
const stepAmong = (picture, selector, by) => {
  const stops = findAll(selector, picture.view);
  const stop = stops[(picture.cursor = clamp(picture.cursor + by, 0, stops.length - 1))];
  stops.forEach((node) => node.classList.toggle("cursor", node === stop));
  stop?.scrollIntoView({ block: "nearest", inline: "nearest" });
  return stop && targetOf(stop);
};

/** @type {(outline: Outline) => [value: string, label: string][]} */
const loopParts = ({ loops }) =>
  loops.map(([header, , span]) => [
    `loop ${header}`,
    `the loop at b${header}${span ? `, ${placeOf(span)}` : ""}`,
  ]);

/**
 * Tells the blocks of a part that is a loop. Any other part has them all.
 * @type {(outline: Outline, part: string) => (block: number) => boolean}
 */
const partTest = ({ loops, around }, part) => {
  const inside = new Set();
  for (const [header, parent] of loops.toSorted((a, b) => a[0] - b[0])) {
    if (part === `loop ${header}` || inside.has(parent)) inside.add(header);
  }
  return (block) => inside.size === 0 || inside.has(around[block]);
};

/** @type {(size: {width: number, height: number}, children: Content[], style?: string) => HTMLElement} */
const canvas = ({ width, height }, children, style = "") =>
  element(
    "div",
    { class: `canvas ${style}`, style: `width:${width}px;height:${height}px` },
    children,
  );

/** Makes the elements that stand for a variable in a register or a slot, coloured by that place. */
class Holdings {
  /** @param {Stages} stages */
  constructor({ colouring: { registers, variables } }) {
    this.colours = new Map(registers.map((register, colour) => [register, colour]));
    this.variables = new Map(variables.map((variable) => [variable[0], variable]));
  }

  /**
   * @param {string} variable
   * @param {string} location
   * @param {{kind?: string, style?: string, content?: Content[]}} look
   */
  make(variable, location, { kind = "", style = "", content = [variable] } = {}) {
    // Steps of the golden angle keep any number of hues well apart.
    const hue = 250 + 137.5 * (this.colours.get(location) ?? this.colours.size);
    const span = this.variables.get(variable)?.[1];
    const attributes = {
      class: `held ${kind} ${isSlot(location) ? "slot" : ""}`,
      style: `${style}--hue:${hue}`,
      title: `${variable}${span ? `, from ${excerpt(span)},` : ""} in ${location}`,
      "data-word": variable,
      "data-span": span,
    };
    return element("div", attributes, content);
  }
}

/** @type {(location: string) => boolean} */
const isSlot = (location) => location.startsWith("slot");
