//! Puts boxes on rings and shelves. Lengths are in points, and `y` runs down the page.
//!
//! Values that are live together form cliques, which layers and springs both draw as a tangle, with
//! edges that pass behind other nodes. On a ring every edge is a straight line through empty space.

use std::f32::consts::TAU;

/// Boxes are wider than they are tall, so they are this much sparser at a ring's top and bottom.
const WARP: f32 = 0.12;
const BOX_GAP: f32 = 10.0;
/// Each box has at least this much of the ring, so that the edges inside can be told apart.
const LEAST_ARC: f32 = 44.0;
/// How far inside its box a port is, which puts it under a rounded corner.
const INSET: f32 = 5.0;

/// A size, or a place.
pub(super) type Pair = [f32; 2];

/// Some boxes, by their top left corners, and the size of the whole.
pub(super) struct Placed {
    pub corners: Vec<Pair>,
    pub size: Pair,
}

pub(super) fn plus(a: Pair, b: Pair) -> Pair {
    [a[0] + b[0], a[1] + b[1]]
}

/// The way from the middle of a ring to one of its `count` boxes, which go clockwise.
fn spoke(index: usize, count: usize) -> Pair {
    let even = TAU * index as f32 / count as f32 - if count == 2 { TAU / 4.0 } else { 0.0 };
    let angle = even + WARP * (2.0 * even).sin();
    [angle.sin(), -angle.cos()]
}

/// The point of a box that touches its ring, from its corner. The rest of it is outside.
pub(super) fn port(index: usize, count: usize, size: Pair) -> Pair {
    let outwards = spoke(index, count).map(|it| (3.0 * it).clamp(-1.0, 1.0));
    [0, 1].map(|axis| size[axis] / 2.0 - outwards[axis] * (size[axis] / 2.0 - INSET))
}

/// The smallest ring on which no box is too near the next.
pub(super) fn ring(sizes: &[Pair]) -> Placed {
    let count = sizes.len();
    let corner = |index: usize, radius: f32| {
        let (spoke, port) = (spoke(index, count), port(index, count, sizes[index]));
        [0, 1].map(|axis| radius * spoke[axis] - port[axis])
    };
    let precedes = |a: usize, b: usize, radius| {
        let far = plus(corner(a, radius), sizes[a]);
        (0..2).any(|axis| far[axis] + BOX_GAP <= corner(b, radius)[axis])
    };
    let are_apart = |a, b, radius| a == b || precedes(a, b, radius) || precedes(b, a, radius);
    let mut radius = LEAST_ARC * count as f32 / TAU + BOX_GAP;
    while !(0..count).all(|index| are_apart(index, (index + 1) % count, radius)) {
        radius *= 1.04;
    }
    let corners: Vec<Pair> = (0..count).map(|index| corner(index, radius)).collect();
    let shift = [0, 1].map(|axis| corners.iter().map(|it| -it[axis]).fold(f32::MIN, f32::max));
    enclose(corners.into_iter().map(|corner| plus(corner, shift)).collect(), sizes)
}

/// Columns of boxes, each no taller than `height` unless one box is.
pub(super) fn columns(sizes: &[Pair], height: f32, gap: f32) -> Placed {
    let turned = |pairs: &[Pair]| pairs.iter().map(|&[x, y]| [y, x]).collect::<Vec<_>>();
    enclose(turned(&shelves(&turned(sizes), height, gap).corners), sizes)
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
