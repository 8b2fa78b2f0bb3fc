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
 * Lets edges pull and nodes push, from a spiral, with steps that shrink. Each connected part is
 * laid out alone, and the parts are then set in rows, largest first.
 * @param {number} count
 * @param {[from: number, to: number][]} edges
 * @param {number} diameter
 * @param {number} rowWidth
 * @returns {{nodes: Point[], width: number, height: number}}
 */
function layOutBySprings(count, edges, diameter, rowWidth) {
  const nodes = Array.from({ length: count }, () => ({ x: 0, y: 0 }));
  const parts = connectedParts(count, edges).sort((a, b) => b.length - a.length);
  const room = diameter + 14;
  let [x, y, width, height] = [0, 0, 0, 0];
  for (const part of parts) {
    const points = part.map((node) => nodes[node]);
    relax(
      points,
      edges.filter(([from]) => part.includes(from)).map(([from, to]) => [nodes[from], nodes[to]]),
      room,
    );
    const [across, down] = [points.map((point) => point.x), points.map((point) => point.y)];
    const [left, top] = [Math.min(...across), Math.min(...down)];
    const [wide, tall] = [Math.max(...across) - left + room, Math.max(...down) - top + room];
    if (x + wide > Math.max(width, rowWidth - 2 * MARGIN)) [x, y] = [0, height];
    for (const point of points) {
      point.x += MARGIN + x - left + diameter / 2;
      point.y += MARGIN + y - top + diameter / 2;
    }
    [x, width, height] = [x + wide, Math.max(width, x + wide), Math.max(height, y + tall)];
  }
  return { nodes, width: width + 2 * MARGIN, height: height + 2 * MARGIN };
}

/**
 * @param {number} count
 * @param {[number, number][]} edges
 * @returns {number[][]}
 */
function connectedParts(count, edges) {
  const parts = Array.from({ length: count }, (_, node) => [node]);
  for (const [from, to] of edges) {
    if (parts[from] === parts[to]) continue;
    const joined = [...parts[from], ...parts[to]];
    joined.forEach((node) => (parts[node] = joined));
  }
  return [...new Set(parts)];
}

/**
 * @param {Point[]} points
 * @param {[Point, Point][]} springs
 * @param {number} room The least distance between two points.
 */
function relax(points, springs, room) {
  // Distant points do not push at all, or a sparse graph would spread far.
  const [ROUNDS, GOLDEN_ANGLE, FAINTEST] = [300, 2.4, 0.06];
  /** @type {(a: Point, b: Point, apart: (distance: number) => number) => void} */
  const push = (a, b, apart) => {
    const [dx, dy] = [b.x - a.x, b.y - a.y];
    const distance = Math.hypot(dx, dy) || 1;
    const share = apart(distance) / distance / 2;
    [a.x, a.y, b.x, b.y] = [a.x - dx * share, a.y - dy * share, b.x + dx * share, b.y + dy * share];
  };
  points.forEach((point, index) => {
    point.x = room * Math.sqrt(index) * Math.cos(index * GOLDEN_ANGLE);
    point.y = room * Math.sqrt(index) * Math.sin(index * GOLDEN_ANGLE);
  });
  for (let round = 0; round < ROUNDS; round++) {
    const heat = 0.3 * (1 - round / ROUNDS) ** 2;
    springs.forEach(([a, b]) => push(a, b, (distance) => heat * (room - distance)));
    /** @type {(distance: number) => number} */
    const repulsion = (distance) =>
      Math.max(room - distance, heat * room * ((room / (distance + room / 4)) ** 2 - FAINTEST), 0);
    points.forEach((a, index) => points.slice(0, index).forEach((b) => push(a, b, repulsion)));
  }
}
