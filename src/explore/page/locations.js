// The pictures of where variables are kept: live ranges, and the frame.

/** Names run down their lanes, in text of this share of the size of code. */
const [LANE_WIDTH, LANES_HEIGHT, LANE_SCALE] = [15, 42, 10 / 12];

const WORD_BYTES = 8;

/** @type {(stages: Stages) => Picture} */
const rangePicture = (stages) => ({
  noun: "instruction",
  items: stages.operations.map(([, span]) => [span]),
  pageSize: 300,
  zooms: true,
  draw: (from, to) => drawRanges(stages, stages.operations.slice(from, to)),
});

/**
 * The ranges, with those made one that only the end of a block parts.
 * @param {LiveRange[]} ranges
 */
function joined(ranges) {
  /** @type {Map<string, LiveRange>} */
  const byEnd = new Map();
  for (const [variable, location, from, to] of ranges) {
    const before = `${variable} ${location} ${from}`;
    const start = byEnd.get(before)?.[2] ?? from;
    byEnd.delete(before);
    byEnd.set(`${variable} ${location} ${to}`, [variable, location, start, to]);
  }
  return [...byEnd.values()];
}

/**
 * A lane for each register and slot, beside the instructions. A variable takes the lower half of
 * the row that defines it, and gives up the lower half of its last row to one that does.
 * @param {Stages} stages
 * @param {Operation[]} operations
 */
function drawRanges(stages, operations) {
  const holdings = new Holdings(stages);
  const rowOf = new Map(operations.map(([, , number], row) => [number, row]));
  const bars = joined(stages.ranges).flatMap(([variable, location, from, to]) => {
    const rows = operations.filter(([, , number]) => from <= number && number < to);
    if (rows.length === 0) return [];
    const top = rowOf.get(rows[0][2]) ?? 0;
    const isDefined = rows[0][0].split(" = ")[0].split(", ").includes(variable);
    return [{ variable, location, top: top + (isDefined ? 0.4 : 0), bottom: top + rows.length }];
  });
  const lanes = [...new Set(bars.map(({ location }) => location))];
  /** @type {(location: string) => number} */
  const order = (location) =>
    isSlot(location) ? 1000 + Number(location.slice(4)) : (holdings.colours.get(location) ?? 999);
  lanes.sort((a, b) => order(a) - order(b));
  const right = 4 + lanes.length * LANE_WIDTH;
  /** @type {(location: string, top: number, height: number) => string} */
  const inLane = (location, top, height) =>
    box(4 + lanes.indexOf(location) * LANE_WIDTH, top, LANE_WIDTH, height);
  const starts = new Set(bars.map(({ location, top }) => `${location} ${top}`));
  const ranges = bars.map(({ variable, location, top, bottom }) => {
    const handover = bottom - 1 + 0.4;
    const end = handover > top && starts.has(`${location} ${handover}`) ? handover : bottom;
    const style = inLane(location, LANES_HEIGHT + top * ROW_HEIGHT, (end - top) * ROW_HEIGHT);
    return holdings.make(variable, location, {
      kind: "range",
      style,
      content:
        (end - top) * ROW_HEIGHT > variable.length * CHARACTER * LANE_SCALE + 3 ? [variable] : [],
    });
  });
  const heads = lanes.map((lane) =>
    element("span", { style: inLane(lane, 0, LANES_HEIGHT), "data-word": lane }, [lane]),
  );
  const size = {
    width: right + (greatest(operations.map(([text]) => text.length)) + 7) * CHARACTER,
    height: LANES_HEIGHT + operations.length * ROW_HEIGHT,
  };
  const chart = canvas(
    size,
    [element("div", { class: "lanes" }, heads), ...operations.map(operationRow), ...ranges],
    "chart",
  );
  chart.style.setProperty("--lanes", `${right}px`);
  return chart;
}

/** @type {(operation: Operation, row: number, operations: Operation[]) => HTMLElement} */
const operationRow = ([text, span, , block], row, operations) => {
  const isFirst = operations[row - 1]?.[3] !== block;
  const made = codeRow([text, span], isFirst ? "first" : "");
  made.prepend(
    element("span", { class: "number", style: "width:4ch" }, isFirst ? code(`b${block}`) : []),
  );
  made.style.cssText = `top:${LANES_HEIGHT + row * ROW_HEIGHT}px`;
  return made;
};

/** @type {(stages: Stages) => Picture} */
const framePicture = (stages) => {
  const safepoints = stages.operations.filter(([, , , , roots]) => roots !== null);
  return {
    noun: "safepoint",
    items: safepoints.map(([, span]) => [span]),
    pageSize: 300,
    draw: (from, to) =>
      element("div", {}, [frameTable(stages), rootTable(safepoints.slice(from, to))]),
  };
};

/**
 * The words of the frame, from high addresses to low. A frame with room above its slots saves the
 * return address and the frame pointer there; otherwise the call has pushed the return address.
 * @param {Stages} stages
 */
function frameTable(stages) {
  const { slots, frameBytes } = stages;
  const holdings = new Holdings(stages);
  const spare = frameBytes / WORD_BYTES - slots.length;
  const fixed =
    spare >= 2
      ? [...Array(spare - 2).fill("padding"), "caller's frame pointer"]
      : Array(spare).fill("padding");
  const words = [
    ...slots.map((variables, slot) => [
      element("td", { "data-word": `slot${slot}` }, [`slot${slot}`]),
      element(
        "td",
        {},
        variables.map((variable) => holdings.make(variable, `slot${slot}`)),
      ),
    ]),
    ...[...fixed, "return address"].map((name) => [
      element("td", { class: "fixed", colspan: 2 }, [name]),
    ]),
  ];
  const rows = words.map((cells, word) =>
    element("tr", {}, [element("th", {}, [`sp+${word * WORD_BYTES}`]), ...cells]),
  );
  const caption =
    slots.length > 0
      ? `${frameBytes} bytes, with ${counted(slots.length, "slot")}`
      : "Nothing is spilled";
  return element("table", {}, [element("caption", {}, [caption]), ...rows.reverse()]);
}

/** @param {Operation[]} safepoints */
function rootTable(safepoints) {
  const rows = safepoints.map(([text, span, , , roots]) =>
    element("tr", { "data-span": span }, [
      element("td", {}, code(text)),
      element("td", {}, code(roots?.join(" ") || "none")),
    ]),
  );
  return rows.length > 0
    ? element("table", {}, [element("caption", {}, ["Roots at each safepoint"]), ...rows])
    : "";
}
