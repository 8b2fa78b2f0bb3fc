//! Where a debugger finds each variable of the source, at each byte of a function's code.

use std::collections::BTreeSet;
use std::ops::Range;

use exprsc_ir::{Representation, Value, VariableId};
use exprsc_regalloc::Location;
use index_vec::{IndexVec, index_vec};

use super::code::Code;
use super::holdings::{Holding, Tracker};
use super::routine::Point;
use crate::hash::Map;

/// A run of code during which one place has a variable's value.
#[derive(Clone, PartialEq)]
pub(crate) struct Residence {
    pub bytes: Range<u32>,
    pub location: Location,
    pub representation: Representation,
}

/// The residences of each variable, in rising order.
pub(crate) type Whereabouts = IndexVec<VariableId, Vec<Residence>>;

/// The places of the variables at one step, sorted by variable.
type Sightings = Vec<(VariableId, Location, Value)>;

/// Code that stands for both of two `twins` has only the variables that they agree on.
pub(super) fn whereabouts(tracker: &Tracker, code: &Code, twins: &[(Point, Point)]) -> Whereabouts {
    let (source, mut sightings) = (tracker.source, sightings(tracker));
    for &(kept, dropped) in twins {
        let theirs = sightings.get(&dropped).cloned().unwrap_or_default();
        let is_shared = |&(variable, location, value): &(_, _, Value)| {
            let same = |other: Value| source.values[other] == source.values[value];
            theirs.iter().any(|it| (it.0, it.1) == (variable, location) && same(it.2))
        };
        sightings.entry(kept).or_default().retain(is_shared);
    }
    let mut whereabouts: Whereabouts = index_vec![Vec::new(); source.names.variables.len()];
    for (bytes, point) in stretches(code) {
        let depths = &code.depths[..code.depths.partition_point(|&(from, _)| from < bytes.end)];
        let is_framed = depths.last().is_some_and(|&(_, depth)| depth == code.frame_bytes);
        // While a callee runs, only the frame is sure to be as it was left.
        let is_sound = |location: Location| match location {
            Location::Register(_) => !matches!(point, Point::During(_)),
            Location::Slot(_) => is_framed,
        };
        let seen = sightings.get(&point).map_or(&[][..], Vec::as_slice);
        for places in seen.chunk_by(|a, b| a.0 == b.0) {
            let Some(&(variable, location, value)) = places.iter().rfind(|it| is_sound(it.1))
            else {
                continue;
            };
            let new =
                Residence { bytes: bytes.clone(), location, representation: source.values[value] };
            match whereabouts[variable].last_mut() {
                Some(last)
                    if last.bytes.end == bytes.start
                        && (last.location, last.representation)
                            == (location, new.representation) =>
                {
                    last.bytes.end = bytes.end;
                }
                _ => whereabouts[variable].push(new),
            }
        }
    }
    whereabouts
}

/// An assigned variable is shown by one of its values only while that is yet to be used: after
/// that, it may have been given a constant, or been assigned by another procedure.
fn sightings(tracker: &Tracker) -> Map<Point, Sightings> {
    let mut sightings = Map::default();
    tracker.run(|point, holdings, _| {
        let sighting = |&Holding { location, value, variable }: &Holding| {
            let is_current = !tracker.source.names.variables[variable?].assigned
                || tracker.is_live(value, point);
            is_current.then_some((variable?, location, Value::new(value.index())))
        };
        let mut seen: Sightings = holdings.iter().filter_map(sighting).collect();
        seen.sort_unstable();
        sightings.insert(point, seen);
    });
    sightings
}

/// The bytes of each step. For a frame that waits for a call, a debugger looks up the last byte
/// before the return address, so that byte stands for the time during the call.
fn stretches(code: &Code) -> Vec<(Range<u32>, Point)> {
    let (mut stretches, mut end) = (Vec::new(), code.bytes.len() as u32);
    let safepoints = code.safepoints.iter().map(|&(offset, _)| offset);
    let returns: BTreeSet<u32> =
        code.returns.iter().map(|&(offset, _)| offset).chain(safepoints).collect();
    let mut returns = returns.into_iter().rev().peekable();
    let mut following = Point::Unknown;
    for &(start, point) in code.points.iter().rev() {
        let point = if point == Point::Frame { following } else { point };
        while let Some(offset) = returns.next_if(|&offset| offset > start) {
            if let Point::Instruction(at) = point {
                stretches.extend([(offset..end, point), (offset - 1..offset, Point::During(at))]);
                end = offset - 1;
            }
        }
        stretches.push((start..end, point));
        (end, following) = (start, point);
    }
    stretches.into_iter().rev().filter(|(bytes, _)| !bytes.is_empty()).collect()
}
