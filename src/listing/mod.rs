//! What the back end did with a function, as data, and the dumps that are drawn from that data.

mod colouring;
mod model;
mod notation;
mod text;

pub(crate) use colouring::{Colouring, Piece, Spill};
pub(crate) use model::{Instruction, Listing};
pub(crate) use text::{
    Row, allocation, allocation_rows, assembly, assembly_rows, liveness, liveness_rows,
};
