// The pictures of the control-flow graph and of the conflict graph.

/** A block's lines are cut short at this many characters. */
const BLOCK_COLUMNS = 52;

const STAY_DIAMETER = 48;

/** @type {(blocks: Block[], withCold: boolean) => Picture} */
const flowPicture = (blocks, withCold) => {
  const shown = [...blocks.keys()].filter((block) => withCold || !blocks[block][2] || blocks[0][2]);
  return {
    noun: "block",
    items: shown.map((block) => blocks[block][0].map(([, span]) => span)),
    pageSize: 120,
    zooms: true,
    draw: (from, to) => drawFlow(blocks, shown.slice(from, to)),
  };
};

/**
 * @param {Block[]} blocks
 * @param {number[]} shown
 */
function drawFlow(blocks, shown) {
  const sizes = shown.map((block) => {
    const lengths = blocks[block][0].map(([text]) => text.length);
    return {
      width: Math.min(greatest(lengths), BLOCK_COLUMNS) * CHARACTER + 18,
      height: lengths.length * ROW_HEIGHT,
    };
  });
  const edges = shown.flatMap((block, from) => {
    const [, successors, cold] = blocks[block];
    return successors.flatMap((next, index) => {
      const kind = successors.length > 1 ? ["then", "else"][index] : "jump";
      const style = `edge ${kind} ${cold || blocks[next][2] ? "cold" : ""}`;
      return shown.includes(next)
        ? [{ from, to: shown.indexOf(next), style, word: `b${next}` }]
        : [];
    });
  });
  const layout = layOutInLayers(
    sizes,
    edges.map(({ from, to }) => [from, to]),
  );
  const arrows = edges.map(({ from, to, style, word }, index) => {
    const d = route(layout.nodes[from], layout.lanes[index], layout.nodes[to], layout.nodes);
    return shape("path", { class: style, d, "data-word": word });
  });
  const boxes = layout.nodes.map(({ x, y, width, height }, index) => {
    const [lines, , cold] = blocks[shown[index]];
    const rows = lines.map((line) =>
      Object.assign(codeRow(line), { title: line[0].length > BLOCK_COLUMNS ? line[0] : "" }),
    );
    return element(
      "div",
      { class: cold ? "block cold" : "block", style: box(x - width / 2, y, width, height) },
      rows,
    );
  });
  return canvas(layout, [shape("svg", {}, arrows), ...boxes]);
}

/**
 * The path of an arrow from the foot of one block to the head of another. It is straight within
 * a rank and bends only between ranks.
 * @param {Place} from
 * @param {Place[]} lane
 * @param {Place} to
 * @param {Place[]} nodes
 */
function route(from, lane, to, nodes) {
  /** @type {(node: Place, towards: Place) => number} */
  const port = (node, towards) =>
    node.x + clamp((towards.x - node.x) / 3, 10 - node.width / 2, node.width / 2 - 10);
  const foot =
    from.y + greatest(nodes.filter(({ rank }) => rank === from.rank).map(({ height }) => height));
  const goesBack = to.rank <= from.rank;
  let [x, y, heading] = [port(from, lane[0] ?? to), foot, 1];
  let path = `M${x},${from.y + from.height}V${y}`;
  /** @type {(nextX: number, nextY: number, nextHeading: number) => void} */
  const bend = (nextX, nextY, nextHeading) => {
    const reach = RANK_GAP * 0.6;
    path += `C${x},${y + heading * reach} ${nextX},${nextY - nextHeading * reach} ${nextX},${nextY}`;
    [x, y, heading] = [nextX, nextY, nextHeading];
  };
  for (const place of lane) {
    const ends = [place.y, place.y + place.height];
    bend(place.x, ends[Number(goesBack)], goesBack ? -1 : 1);
    path += `V${(y = ends[Number(!goesBack)])}`;
  }
  bend(port(to, lane.at(-1) ?? from), to.y - 6, 1);
  return `${path}v5m-3.5,-5l3.5,5l3.5,-5`;
}

/** @type {(stages: Stages) => Picture} */
const conflictPicture = (stages) => {
  const holdings = new Holdings(stages);
  return {
    noun: "node",
    items: stages.stays.map(([variable]) => [holdings.definitions.get(variable) ?? null]),
    pageSize: 80,
    zooms: true,
    draw: (from, to, width) => drawConflicts(stages, holdings, from, to, width),
  };
};

/**
 * @param {Stages} stages
 * @param {Holdings} holdings
 * @param {number} from
 * @param {number} to
 * @param {number} width
 */
function drawConflicts({ stays, links }, holdings, from, to, width) {
  if (stays.length === 0) return notice("This function keeps no variable in a register.");
  const shown = links.filter(([a, b]) => Math.min(a, b) >= from && Math.max(a, b) < to);
  const layout = layOutBySprings(
    to - from,
    shown.map(([a, b]) => [a - from, b - from]),
    STAY_DIAMETER,
    width,
  );
  const lines = shown.map(([a, b, isMove]) => {
    const d = `M${[a, b]
      .map((node) => layout.nodes[node - from])
      .map(({ x, y }) => `${x},${y}`)
      .join("L")}`;
    return shape("path", {
      class: isMove ? "edge move" : "edge conflict",
      d,
      "data-word": `${stays[a][0]} ${stays[b][0]}`,
    });
  });
  const discs = layout.nodes.map(({ x, y }, index) => {
    const [variable, register, , spilled] = stays[from + index];
    return holdings.make(variable, register, {
      kind: spilled ? "stay spilled" : "stay",
      style: box(x - STAY_DIAMETER / 2, y - STAY_DIAMETER / 2, STAY_DIAMETER, STAY_DIAMETER),
      content: [element("b", {}, [variable]), element("small", {}, [register])],
    });
  });
  return canvas(layout, [shape("svg", {}, lines), ...discs]);
}
