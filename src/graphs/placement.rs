//! Puts boxes on rings and shelves. Lengths are in points, and `y` runs down the page.
//!
//! Values that are live together form cliques, which layers and springs both draw as a tangle, with
//! edges that pass behind other nodes. On a ring every edge is a straight line through empty space.

use std::f32::consts::TAU;

/// Nodes are wider than they are tall, so they are this much sparser at a ring's top and bottom.
const WARP: f32 = 0.17;
const NODE_GAP: f32 = 14.0;
/// Enough to show an edge between the two nodes of the smallest ring.
const LEAST_RADIUS: f32 = 38.0;

/// A size, or a place.
pub(super) type Pair = [f32; 2];

/// Some boxes, by their top left corners, and the size of the whole.
pub(super) struct Placed {
    pub corners: Vec<Pair>,
    pub size: Pair,
}

/// The angle of one of `count` boxes on a ring, clockwise from the top.
pub(super) fn bearing(index: usize, count: usize) -> f32 {
    let even = TAU * index as f32 / count as f32;
    even + WARP * (2.0 * even).sin()
}

/// The smallest ring on which no box is too near the next.
pub(super) fn ring(sizes: &[Pair]) -> Placed {
    let count = sizes.len();
    let unit = |index| [bearing(index, count).sin(), -bearing(index, count).cos()];
    let radius_to_part = |a: usize| {
        let b = (a + 1) % count;
        let along = |axis: usize| {
            let needed = (sizes[a][axis] + sizes[b][axis]) / 2.0 + NODE_GAP;
            needed / (unit(a)[axis] - unit(b)[axis]).abs()
        };
        if a == b { 0.0 } else { along(0).min(along(1)) }
    };
    let radius = (0..count).map(radius_to_part).fold(LEAST_RADIUS, f32::max);
    let corner =
        |index: usize| [0, 1].map(|axis| radius * unit(index)[axis] - sizes[index][axis] / 2.0);
    let least = [0, 1].map(|axis| (0..count).map(|it| corner(it)[axis]).fold(f32::MAX, f32::min));
    enclose((0..count).map(|it| [0, 1].map(|axis| corner(it)[axis] - least[axis])).collect(), sizes)
}

/// Rows of boxes, each row no wider than `width` unless one box is.
pub(super) fn shelves(sizes: &[Pair], width: f32, gap: f32) -> Placed {
    let (mut x, mut y, mut bottom) = (0.0, 0.0, 0.0);
    let place = |&[wide, tall]: &Pair| {
        if x > 0.0 && x + wide > width {
            (x, y) = (0.0, bottom + gap);
        }
        bottom = f32::max(bottom, y + tall);
        x += wide + gap;
        [x - wide - gap, y]
    };
    enclose(sizes.iter().map(place).collect(), sizes)
}

fn enclose(corners: Vec<Pair>, sizes: &[Pair]) -> Placed {
    let far = |axis: usize| corners.iter().zip(sizes).map(move |(at, size)| at[axis] + size[axis]);
    let size = [0, 1].map(|axis| far(axis).fold(0.0, f32::max));
    Placed { corners, size }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_two_boxes_of_a_ring_overlap() {
        for count in 1..40 {
            let sizes: Vec<Pair> =
                (0..count).map(|it| [40.0 + (it * 37 % 90) as f32, 36.0]).collect();
            let corners = ring(&sizes).corners;
            let precedes = |a: usize, b: usize| {
                (0..2).any(|it| corners[a][it] + sizes[a][it] <= corners[b][it])
            };
            for (a, b) in (0..count).flat_map(|a| (0..a).map(move |b| (a, b))) {
                assert!(precedes(a, b) || precedes(b, a), "{a} and {b} of {count}");
            }
        }
    }
}
