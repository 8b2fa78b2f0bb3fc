// Places the nodes of graphs. It knows sizes and edges, and nothing of the document.
// The same graph always gets the same layout.

/** @typedef {{x: number, y: number}} Point */
/** @typedef {Point & {width: number, height: number, rank: number, neighbours: Place[]}} Place `x` is its middle. */

const [MARGIN, RANK_GAP, NODE_GAP, LANE_GAP] = [24, 34, 22, 11];

/**
 * Sugiyama's method: ranks by longest path, an order within ranks by barycentres, and then
 * positions as near to the neighbours' as that order allows. An edge takes up a lane in each rank
 * that it passes, so that it crosses no node; one that goes back also passes the ranks of its ends.
 * @param {{width: number, height: number}[]} sizes
 * @param {[from: number, to: number][]} edges
 * @returns {{nodes: Place[], lanes: Place[][], width: number, height: number}}
 */
function layOutInLayers(sizes, edges) {
  const ranks = rankNodes(sizes.length, edges);
  /** @type {Place[][]} */
  const layers = [];
  /** @type {(rank: number, width: number, height: number) => Place} */
  const add = (rank, width, height) => {
    const layer = (layers[rank] ??= []);
    layer.push({ x: layer.length, y: 0, width, height, rank, neighbours: [] });
    return layer[layer.length - 1];
  };
  const nodes = sizes.map(({ width, height }, node) => add(ranks[node], width, height));
  const lanes = edges.map(([from, to]) => {
    const [start, end] = [ranks[from], ranks[to]];
    const [length, first, by] =
      start < end ? [end - start - 1, start + 1, 1] : [start - end + 1, start, -1];
    const lane = Array.from({ length }, (_, index) => add(first + by * index, 0, 0));
    [nodes[from], ...lane, nodes[to]].reduce((previous, place) => {
      previous.neighbours.push(place);
      place.neighbours.push(previous);
      return place;
    });
    return lane;
  });
  arrange(layers);
  return { nodes, lanes, ...stack(layers) };
}

/**
 * The longest path to each node, over the edges that do not close a cycle.
 * @param {number} count
 * @param {[number, number][]} edges
 * @returns {number[]}
 */
function rankNodes(count, edges) {
  const successors = Array.from({ length: count }, (_, node) =>
    edges.filter(([from]) => from === node).map(([, to]) => to),
  );
  /** @type {number[]} */
  const postorder = [];
  const seen = new Set();
  /** @type {(node: number) => void} */
  const visit = (node) => {
    if (seen.has(node)) return;
    seen.add(node);
    successors[node].forEach(visit);
    postorder.push(node);
  };
  successors.forEach((_, node) => visit(node));
  const ranks = successors.map(() => 0);
  for (const node of postorder.reverse()) {
    seen.delete(node);
    for (const next of successors[node].filter((next) => seen.has(next))) {
      ranks[next] = Math.max(ranks[next], ranks[node] + 1);
    }
  }
  return ranks;
}

/**
 * Sweeps down and up, drawing each layer towards the one just passed, and last towards both.
 * @param {Place[][]} layers
 */
function arrange(layers) {
  layers.forEach((layer) => pack(layer, () => 0));
  for (let sweep = 0; sweep < 24; sweep++) {
    const side = sweep % 2 === 0 ? -1 : 1;
    const ordering = sweep < 7;
    for (const layer of side < 0 ? layers : layers.toReversed()) {
      /** @type {(place: Place) => number} */
      const centre = ({ neighbours, rank, x }) => {
        const passed = neighbours.filter((other) => other.rank === rank + side);
        const guides = ordering && passed.length > 0 ? passed : neighbours;
        return guides.length > 0
          ? guides.reduce((sum, other) => sum + other.x, 0) / guides.length
          : x;
      };
      if (ordering) layer.sort((a, b) => centre(a) - centre(b));
      pack(layer, centre);
    }
  }
}

/**
 * Puts places as near to where they wish to be as their order and widths allow, by pooling
 * neighbours that would overlap.
 * @param {Place[]} layer
 * @param {(place: Place) => number} wish
 */
function pack(layer, wish) {
  /** @type {{sum: number, count: number}[]} */
  const pools = [];
  let edge = 0;
  const offsets = layer.map((place) => {
    const room = place.width + (place.width > 0 ? NODE_GAP : LANE_GAP);
    const offset = (edge += room) - room / 2;
    let [sum, count] = [wish(place) - offset, 1];
    for (
      let last = pools.at(-1);
      last && last.sum / last.count > sum / count;
      last = pools.at(-1)
    ) {
      [sum, count] = [sum + last.sum, count + last.count];
      pools.pop();
    }
    pools.push({ sum, count });
    return offset;
  });
  const shifts = pools.flatMap(({ sum, count }) => Array(count).fill(sum / count));
  layer.forEach((place, index) => (place.x = offsets[index] + shifts[index]));
}

/**
 * Sets the layers one under another, and stretches each lane to the height of its layer.
 * @param {Place[][]} layers
 */
function stack(layers) {
  const places = layers.flat();
  const left = places.reduce((least, { x, width }) => Math.min(least, x - width / 2), Infinity);
  let y = MARGIN;
  for (const layer of layers) {
    const height = greatest(layer.map((place) => place.height));
    layer.forEach((place) =>
      Object.assign(place, { x: place.x - left + MARGIN, y, height: place.height || height }),
    );
    y += height + RANK_GAP;
  }
  return { width: greatest(places.map(({ x, width }) => x + width / 2)) + MARGIN, height: y };
}

/**
 * The smallest ring on which no node is too near the next. Each touches it at its port, so every
 * edge is a straight line through empty space, which springs cannot give for the cliques of a conflict
 * graph. Nodes are wider than they are tall, so they are sparser at the top and the bottom.
 * @param {{width: number, height: number}[]} sizes
 * @param {number} arc The least length of the ring for each node.
 * @returns {{nodes: (Point & {port: Point})[], width: number, height: number}} Top left corners.
 */
function layOutOnRing(sizes, arc) {
  const [WARP, GAP, INSET, count] = [0.12, 7, 4, sizes.length];
  /** @type {(radius: number) => (Point & {port: Point, width: number, height: number})[]} */
  const place = (radius) =>
    sizes.map(({ width, height }, at) => {
      const even = 2 * Math.PI * (at / count - (count === 2 ? 0.25 : 0));
      const angle = even + WARP * Math.sin(2 * even);
      const [across, down] = [Math.sin(angle), -Math.cos(angle)];
      const port = { x: radius * across, y: radius * down };
      const x = port.x + clamp(3 * across, -1, 1) * (width / 2 - INSET) - width / 2;
      const y = port.y + clamp(3 * down, -1, 1) * (height / 2 - INSET) - height / 2;
      return { x, y, port, width, height };
    });
  let ring = place(0);
  /** @type {(a: number, b: number) => boolean} */
  const precedes = (a, b) =>
    ring[a].x + ring[a].width + GAP <= ring[b].x || ring[a].y + ring[a].height + GAP <= ring[b].y;
  for (let radius = (arc * count) / (2 * Math.PI) + 16; count > 1; radius *= 1.04) {
    ring = place(radius);
    if (ring.every((_, a) => precedes(a, (a + 1) % count) || precedes((a + 1) % count, a))) break;
  }
  const [left, top] = [greatest(ring.map(({ x }) => -x)), greatest(ring.map(({ y }) => -y))];
  /** @type {(point: Point) => Point} */
  const shifted = ({ x, y }) => ({ x: x + left, y: y + top });
  const nodes = ring.map((node) => ({ ...shifted(node), port: shifted(node.port) }));
  return {
    nodes,
    width: greatest(nodes.map(({ x }, at) => x + sizes[at].width)),
    height: greatest(nodes.map(({ y }, at) => y + sizes[at].height)),
  };
}

/**
 * The connected parts of a graph, largest first.
 * @param {number[]} nodes
 * @param {[number, number, ...unknown[]][]} edges
 * @returns {number[][]}
 */
function connectedParts(nodes, edges) {
  const parts = new Map(nodes.map((node) => [node, [node]]));
  for (const [from, to] of edges) {
    if (parts.get(from) === parts.get(to)) continue;
    const joined = [from, to].flatMap((end) => parts.get(end) ?? []).sort((a, b) => a - b);
    joined.forEach((node) => parts.set(node, joined));
  }
  return [...new Set(parts.values())].sort((a, b) => b.length - a.length);
}
