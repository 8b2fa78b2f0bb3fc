// Joins the parts: the address says what is shown, and the pointer and the keys say what is lit.

const filter = /** @type {HTMLInputElement} */ (find("#filter"));
const sourceView = find("#source .view");

/** @type {(span: Span | null) => boolean} */
const isInMainFile = (span) => span !== null && span[0] < (program.files[1]?.start ?? Infinity);

/** The page opens at the first procedure with code of its own, or else at the program's body. */
const FIRST_PROCEDURE = Math.max(
  0,
  program.procedures.findIndex(
    ({ versions, span }, at) => at > 0 && versions.length > 0 && isInMainFile(span),
  ),
);

const panes = [
  new Pane("first", "optimized", () => restage(panes[0])),
  new Pane("second", STAGE_NAMES.includes("asm") ? "asm" : "bytecode", () => restage(panes[1])),
];

/** @type {{procedure: number, version: number | undefined, stages: Stages, source: Source}} */
let current;

/** Shows what the address names. What it leaves out stays as it is, or gets a default. */
function navigate() {
  const address = new URLSearchParams(location.hash.slice(1));
  /** @type {(key: string, list: unknown[]) => number | undefined} */
  const number = (key, list) =>
    /^\d+$/.test(address.get(key) ?? "") && Number(address.get(key)) in list
      ? Number(address.get(key))
      : undefined;
  const asked = number("function", program.functions);
  const procedure =
    number("procedure", program.procedures) ?? origins.get(asked ?? -1) ?? FIRST_PROCEDURE;
  const { span, versions, hosts } = program.procedures[procedure];
  const version = asked ?? versions.at(0) ?? hosts.at(0);
  const stages = loadStages(procedure, version);
  // An atom has no code of its own, so pointing at one means the form around it.
  const forms = stages.core?.filter(([text]) => text.includes("(")) ?? [];
  const lines = [...forms, ...linesOf(stages.ssa), ...linesOf(stages.optimized)];
  const source = new Source(
    sourceView,
    span,
    lines.flatMap(([, span]) => (span ? [span] : [])),
  );
  panes.forEach((pane) => pane.forget());
  current = { procedure, version, stages, source };
  const wasInList = document.activeElement?.closest("#procedures");
  listProcedures(filter.value, procedure);
  if (wasInList) find("#procedures [aria-current]")?.focus();
  find("#name").textContent = nameOf(procedure);
  find("#fate").replaceChildren(...fate(procedure, version));
  const named =
    address
      .get("stages")
      ?.split(",")
      .filter((name) => STAGE_NAMES.includes(name)) ?? [];
  named.slice(0, 2).forEach((name, index) => (panes[index].stage = name));
  attention.chosen = isGuest() ? { span } : NOTHING;
  split(named.length > 0 ? named.length > 1 : !panes[1].section.hidden);
}

/** Whether the late stages are those of a function that the procedure was inlined into. */
const isGuest = () =>
  current.version !== undefined && origins.get(current.version) !== current.procedure;

/** @param {boolean} both */
function split(both) {
  panes[1].section.hidden = !both;
  find("#split").ariaPressed = String(both);
  panes.forEach(restage);
}

/**
 * Draws a pane afresh, and brings the address up to date.
 * @param {Pane} pane
 */
function restage(pane) {
  const { procedure, version, stages } = current;
  const absence =
    version === undefined
      ? fate(procedure, version)
      : ["The compiler made this function at a later stage."];
  pane.show(stages, absence, isGuest() ? `In ${program.functions[version ?? 0]}. ` : "");
  light(attention.chosen);
  if (attention.chosen.span) pane.shown?.reveal(attention.chosen.span);
  const shown = panes.filter(({ section }) => !section.hidden).map(({ stage }) => stage);
  history.replaceState(
    null,
    "",
    `#procedure=${procedure}${version === undefined ? "" : `&function=${version}`}&stages=${shown}`,
  );
}

/**
 * @param {Target} target
 * @param {Element | null} [origin] The view that it was met in; the others scroll to it.
 */
function light(target, origin) {
  attention.lit = target;
  paint();
  describe(target.span);
  if (!origin || !target.span) return;
  if (origin !== sourceView) current.source.reveal(target.span);
  for (const { view, shown } of panes) if (view !== origin) shown?.reveal(target.span);
}

/**
 * Says how much code an expression has at each stage.
 * @param {Span | null} span
 */
function describe(span) {
  if (!span)
    return find("#status").replaceChildren(
      "Point at an expression or an instruction to follow it. Click to keep it lit.",
    );
  const { ssa, optimized, asm, bytecode } = current.stages;
  const isOwn = linesOf(ssa).some(([, own]) => own && contains(span, own));
  const stages = Object.entries({
    ssa: isOwn ? linesOf(ssa) : undefined,
    optimized: optimized && linesOf(optimized),
    asm,
    bytecode,
  });
  const counts = stages.flatMap(([name, lines]) => {
    const count = lines?.filter(([, own]) => own && contains(span, own)).length;
    return count === undefined
      ? []
      : [element("span", {}, [element("b", {}, [String(count)]), ` in ${name}`])];
  });
  find("#status").replaceChildren(
    element("code", {}, [excerpt(span)]),
    `${placeOf(span)} · instructions:`,
    ...counts,
  );
}

/** @type {(node: Element) => Target | undefined} */
const targetAt = (node) => {
  const at = node.getAttribute("data-at");
  const target = at === null ? targetOf(node) : { span: current.source.innermost(Number(at)) };
  return target.span || target.word ? target : undefined;
};

/** A click in the text of another procedure goes there. @param {Element} node */
function followSource(node) {
  const at = Number(node.getAttribute("data-at") ?? NaN);
  const procedure = program.procedures.findLastIndex(
    ({ span }) => span && contains(span, [at, at + 1]),
  );
  const { versions = [], hosts = [] } = program.procedures[procedure] ?? {};
  const isShown =
    procedure === current.procedure || [...versions, ...hosts].includes(current.version ?? -1);
  if (procedure >= 0 && !isShown) location.hash = `procedure=${procedure}`;
}

/** @param {MouseEvent} event */
function point(event) {
  const node = /** @type {Element} */ (event.target);
  const [view, target] = [node.closest(".view, output"), targetAt(node)];
  if (event.type === "click" && view) {
    attention.chosen =
      target &&
      String(target.span) + target.word !== String(attention.chosen.span) + attention.chosen.word
        ? target
        : NOTHING;
    followSource(node);
  }
  light(target ?? attention.chosen, target && view);
}

function switchTheme() {
  const { style } = document.documentElement;
  const isDark = style.colorScheme
    ? style.colorScheme === "dark"
    : matchMedia("(prefers-color-scheme: dark)").matches;
  style.colorScheme = isDark ? "light" : "dark";
}

/** @param {number} by */
function stepProcedure(by) {
  const matches = matchingProcedures(filter.value);
  const next = matches[matches.indexOf(current.procedure) + by];
  if (next !== undefined) location.hash = `procedure=${next}`;
}

/**
 * @param {Element} focused
 * @param {number} by
 * @param {boolean} isVertical
 */
function arrow(focused, by, isVertical) {
  const pane = panes.find(({ section }) => section.contains(focused));
  if (focused.closest("nav")) return stepProcedure(by);
  if (pane && !isVertical) return pane.turn(by);
  const target = pane ? pane.shown?.step(by) : current.source.step(by, isVertical);
  if (target) light((attention.chosen = target), pane?.view ?? sourceView);
}

/**
 * Moves the stepper of the pane that has the focus, or else the first that there is.
 * @param {Element} focused
 * @param {number} by
 */
function stepThrough(focused, by) {
  const stepping = panes.filter(({ stepBy }) => stepBy);
  (stepping.find(({ section }) => section.contains(focused)) ?? stepping[0])?.stepBy?.(by);
}

function switchSource() {
  const source = find("#source");
  source.hidden = !source.hidden;
  find("#with-source").ariaPressed = String(!source.hidden);
  panes.forEach(restage);
}

/** @param {KeyboardEvent} event */
function press(event) {
  const focused = /** @type {Element} */ (event.target);
  if (focused.matches("select, [type=range]") && event.key.startsWith("Arrow")) return;
  /** @type {Record<string, () => void>} */
  const always = {
    ArrowUp: () => arrow(focused, -1, true),
    ArrowDown: () => arrow(focused, 1, true),
  };
  /** @type {Record<string, () => void>} */
  const others =
    focused === filter
      ? { Enter: () => (find("#procedures a")?.click(), sourceView.focus()) }
      : {
          ArrowLeft: () => arrow(focused, -1, false),
          ArrowRight: () => arrow(focused, 1, false),
          Escape: () => (find("#keys").hidePopover(), light((attention.chosen = NOTHING))),
          "[": () => stepProcedure(-1),
          "]": () => stepProcedure(1),
          ",": () => stepThrough(focused, -1),
          ".": () => stepThrough(focused, 1),
          "/": () => (filter.focus(), filter.select()),
          "?": () => find("#help").click(),
          s: () => find("#split").click(),
          t: switchTheme,
        };
  const action = always[event.key] ?? others[event.key] ?? others[event.key.toLowerCase()];
  if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  action();
}

document.title = `${program.files[0].name} · exprsc`;
find("#file").textContent = program.files[0].name;
find("#flags").textContent = program.flags;
find("#theme").onclick = switchTheme;
find("#with-source").onclick = switchSource;
find("#split").onclick = () => split(Boolean(panes[1].section.hidden));
filter.oninput = () => listProcedures(filter.value, current.procedure);

// A pane that scrolls under a still pointer sends `mouseover`, which would undo a step by key.
/** @type {EventTarget | null} */
let underPointer = null;
addEventListener("mousemove", (event) => {
  if (event.target !== underPointer) point(event);
  underPointer = event.target;
});
addEventListener("click", point);
addEventListener("keydown", press);
addEventListener("hashchange", navigate);
let width = innerWidth;
addEventListener("resize", () => {
  if (width !== (width = innerWidth)) panes.forEach(restage);
});
panes[1].section.hidden = matchMedia("(max-width: 900px)").matches;
navigate();
