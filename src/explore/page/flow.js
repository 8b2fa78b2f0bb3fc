// The picture of the control-flow graph.

/** A block's lines are broken at this many characters. */
const BLOCK_COLUMNS = 44;

/** @typedef {{members: number[], lines: Line[]}} Box One block, or the summary of several. */

/**
 * The blocks of the pane's part. Unless all are asked for, a large function's cold ones are left
 * out, and those that one expression became share a box until it is opened.
 * @type {(stages: Stages, pane: Pane) => Picture}
 */
const flowPicture = ({ optimized: blocks, outline }, pane) => {
  const wanted = [...blocks.keys()].filter(partTest(outline, pane.part));
  const isAll = pane.showsAll || wanted.every((block) => outline.boxes[block] === null);
  const groups = Map.groupBy(wanted, (block) => {
    const first = isAll ? block : outline.boxes[block];
    return first !== null && pane.opened.has(first) ? block : first;
  });
  groups.delete(null);
  const boxes = [...groups.values()].map((members) => ({
    members,
    lines: (members.length > 1 ? summary(blocks, members) : blocks[members[0]][0]).flatMap(broken),
  }));
  /** @type {(block: number) => void} */
  const open = (block) => {
    const { scrollLeft, scrollTop } = pane.view;
    pane.opened.add(outline.boxes[block] ?? block);
    pane.onChange();
    pane.view.scrollTo(scrollLeft, scrollTop);
  };
  return {
    noun: "block",
    items: boxes.map(({ lines }) => lines.map(([, span]) => span)),
    pageSize: 120,
    zooms: true,
    draw: (from, to) => drawFlow(blocks, boxes.slice(from, to), open),
  };
};

/** @type {(blocks: Block[], members: number[]) => Line[]} */
const summary = (blocks, members) => {
  const span =
    members.flatMap((block) => blocks[block][0].slice(1)).find(([, it]) => it)?.[1] ?? null;
  return [
    [`b${members[0]} and ${members.length - 1} more: click to open`, null],
    [span ? excerpt(span) : "", span],
  ];
};

/** @type {(line: Line) => Line[]} */
const broken = ([text, span]) => {
  const rows = new RegExp(`.{1,${BLOCK_COLUMNS}}(?: |$)|.{${BLOCK_COLUMNS}}`, "gu");
  const parts = text.slice(0, LONGEST_ROW).match(rows) ?? [];
  return parts.map((part, at) => [at > 0 ? `    ${part}` : part, span]);
};

/**
 * @param {Block[]} blocks
 * @param {Box[]} shown
 * @param {(block: number) => void} open
 */
function drawFlow(blocks, shown, open) {
  const sizes = shown.map(({ lines }) => ({
    width: greatest(lines.map(([text]) => text.length)) * CHARACTER + 18,
    height: lines.length * ROW_HEIGHT,
  }));
  const boxOf = new Map(shown.flatMap(({ members }, at) => members.map((block) => [block, at])));
  const edges = shown.flatMap(({ members }, from) => {
    const [isFolded, cold] = [members.length > 1, blocks[members[0]][2]];
    const successors = members.flatMap((block) => blocks[block][1]);
    const reached = new Set([from]);
    return successors.flatMap((next, index) => {
      const to = boxOf.get(next);
      if (to === undefined || (isFolded && reached.has(to))) return [];
      reached.add(to);
      const kind = successors.length === 2 && !isFolded ? ["then", "else"][index] : "jump";
      const style = `edge ${kind} ${cold || blocks[next][2] ? "cold" : ""}`;
      return [{ from, to, style, word: `b${next}` }];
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
    const { members, lines } = shown[index];
    const kind = members.length > 1 ? "folded" : blocks[members[0]][2] ? "cold" : "";
    const attributes = { class: `block ${kind}`, style: box(x - width / 2, y, width, height) };
    const made = element(
      "div",
      attributes,
      lines.map((line) => codeRow(line)),
    );
    if (members.length > 1) made.onclick = () => open(members[0]);
    return made;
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
