//! Where a debugger finds each variable of the source, at each byte of a function's code.

use std::collections::BTreeSet;
use std::ops::Range;

use exprsc_ir::{Alias, Representation, Value, VariableId};
use exprsc_regalloc::Location;
use exprsc_runtime::layout::WORD;
use index_vec::{IndexVec, index_vec};

use super::code::Code;
use super::function::Function;
use super::holdings::{Holding, Tracker};
use super::operation::Operation;
use super::routine::Point;
use crate::hash::{Map, Set};

/// Time and memory go as a function's operations times its slots. Past this, it is not described.
const MOST_WORK: usize = 1 << 23;

/// A run of code during which one place has a variable's value.
#[derive(Clone, PartialEq)]
pub(crate) struct Residence {
    pub bytes: Range<u32>,
    pub location: Location,
    pub representation: Representation,
}

/// What a debugger is told of one function's variables.
#[derive(Default)]
pub(crate) struct Whereabouts {
    /// Those of each variable, in rising order.
    pub residences: IndexVec<VariableId, Vec<Residence>>,
    /// Where it sets out to report each failure. Soon after, its frame and variables are gone.
    pub failures: Vec<u32>,
}

/// The places of the variables at one step, sorted by variable.
type Sightings = Vec<(VariableId, Location, Value)>;

/// Code that stands for both of two `twins` has only the variables that they agree on.
pub(super) fn whereabouts(tracker: &Tracker, code: &Code, twins: &[(Point, Point)]) -> Whereabouts {
    let failures = failures(tracker.function, code);
    if tracker.function.instructions.len() * (code.frame_bytes as usize / WORD) > MOST_WORK {
        return Whereabouts { failures, ..Whereabouts::default() };
    }
    let (source, mut sightings) = (tracker.source, sightings(tracker));
    for &(kept, dropped) in twins {
        let theirs = sightings.get(&dropped).cloned().unwrap_or_default();
        let is_shared = |&(variable, location, value): &(_, _, Value)| {
            let same = |other: Value| source.values[other] == source.values[value];
            theirs.iter().any(|it| (it.0, it.1) == (variable, location) && same(it.2))
        };
        sightings.entry(kept).or_default().retain(is_shared);
    }
    let mut residences: IndexVec<_, Vec<Residence>> =
        index_vec![Vec::new(); source.names.variables.len()];
    for Stretch { bytes, point, is_waiting } in stretches(code) {
        let depths = &code.depths[..code.depths.partition_point(|&(from, _)| from < bytes.end)];
        let is_framed = depths.last().is_some_and(|&(_, depth)| depth == code.frame_bytes);
        // While a callee runs, only the frame is sure to be as it was left.
        let is_sound = |location: Location| match location {
            Location::Register(_) => !is_waiting,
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
            match residences[variable].last_mut() {
                Some(last)
                    if last.bytes.end == bytes.start
                        && (last.location, last.representation)
                            == (location, new.representation) =>
                {
                    last.bytes.end = bytes.end;
                }
                _ => residences[variable].push(new),
            }
        }
    }
    Whereabouts { residences, failures }
}

/// The start of each call that never returns, with the moves and the closing of the frame for it.
fn failures(function: &Function, code: &Code) -> Vec<u32> {
    let labels: Set<u32> = code.labels.iter().flatten().copied().collect();
    let start = |(index, &(mut start, point)): (usize, &(u32, Point))| {
        let Point::Instruction(call) = point else { return None };
        let Operation::LastCall(_) = function.instructions[call].operation else { return None };
        for &(earlier, point) in code.points[..index].iter().rev() {
            match point {
                _ if labels.contains(&start) => break,
                Point::Move(at, _) if at == call => start = earlier,
                Point::Frame => start = earlier,
                _ => break,
            }
        }
        Some(start)
    };
    code.points.iter().enumerate().filter_map(start).collect()
}

/// An assigned variable is shown by one of its values only while that is yet to be used: after
/// that, it may have been given a constant, or been assigned by another procedure.
fn sightings(tracker: &Tracker) -> Map<Point, Sightings> {
    let (names, mut sightings) = (&tracker.source.names, Map::default());
    let mut aliases: Map<Value, Vec<VariableId>> = Map::default();
    for (variable, alias) in names.aliases().into_iter_enumerated() {
        if let Alias::Value(value) = alias
            && !names.variables[variable].assigned
        {
            aliases.entry(value).or_default().push(variable);
        }
    }
    tracker.run(|point, holdings, _| {
        let mut seen = Sightings::new();
        for &Holding { location, value, variable } in holdings {
            let own = variable
                .filter(|&it| !names.variables[it].assigned || tracker.is_live(value, point));
            let value = Value::new(value.index());
            let variables = own.iter().chain(aliases.get(&value).into_iter().flatten());
            seen.extend(variables.map(|&variable| (variable, location, value)));
        }
        seen.sort_unstable();
        sightings.insert(point, seen);
    });
    sightings
}

/// Some bytes of one step.
struct Stretch {
    bytes: Range<u32>,
    point: Point,
    /// Whether it is the last byte of a call, which a debugger looks up for a frame that waits.
    is_waiting: bool,
}

/// A step may be several machine instructions, so what held before it is sure only at its first
/// byte.
fn stretches(code: &Code) -> Vec<Stretch> {
    let safepoints = code.safepoints.iter().map(|&(offset, _)| offset);
    let returns: BTreeSet<u32> =
        code.returns.iter().map(|&(offset, _)| offset).chain(safepoints).collect();
    let (mut stretches, mut end, mut following) =
        (Vec::new(), code.bytes.len() as u32, Point::Unknown);
    for &(start, point) in code.points.iter().rev().filter(|it| (it.0 as usize) < code.bytes.len())
    {
        let call = returns.range(start + 1..).next().filter(|&&offset| offset <= end);
        let mut take = |from: u32, point, is_waiting| {
            stretches.extend((from < end).then_some(Stretch {
                bytes: from..end,
                point,
                is_waiting,
            }));
            end = from;
        };
        if let Point::Instruction(at) = point {
            if let Some(&offset) = call {
                take(offset, Point::During(at), false);
                take(offset - 1, Point::During(at), true);
            }
            take(start + 1, Point::During(at), false);
        }
        following = if point == Point::Frame { following } else { point };
        take(start, following, false);
    }
    stretches.reverse();
    stretches
}
