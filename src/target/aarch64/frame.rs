//! Frames as AAPCS64 has them: `x29` points to the saved pair of `x29` and `x30`, the slots lie
//! below that pair, and the stack pointer is always a multiple of 16.

use exprsc_runtime::abi::PROBE_INTERVAL;
use exprsc_runtime::layout::WORD;

use super::encode::{Encoder, Jump, x};
use super::forms::{CMP, LDR, MOV_SP, POP_LINK, PUSH_LINK};
use super::registers::{ADDRESS_SCRATCH, FRAME_POINTER, SCRATCH, STACK_POINTER, ZERO};
use crate::backend::Relation;

/// The size of the saved pair, which is the least that a frame can be.
pub(super) const RECORD: u32 = 16;

pub(super) fn size(slot_count: usize) -> u32 {
    RECORD + ((slot_count * WORD) as u32).next_multiple_of(16)
}

pub(super) fn open(encoder: &mut Encoder, bytes: u32) {
    encoder.put(PUSH_LINK, &[]);
    encoder.assembler.set_depth(RECORD);
    encoder.put(MOV_SP, &[x(FRAME_POINTER)]);
    let slots = i64::from(bytes - RECORD);
    if slots >= PROBE_INTERVAL as i64 {
        probe(encoder, slots);
    }
    if slots > 0 {
        encoder.add_number(STACK_POINTER, STACK_POINTER, -slots);
        encoder.assembler.set_depth(bytes);
    }
}

pub(super) fn close(encoder: &mut Encoder, bytes: u32) {
    if bytes > RECORD {
        encoder.add_number(STACK_POINTER, STACK_POINTER, (bytes - RECORD).into());
        encoder.assembler.set_depth(RECORD);
    }
    encoder.put(POP_LINK, &[]);
    encoder.assembler.set_depth(0);
}

/// Makes the saved pair all of the frame, whether or not one is open.
pub(super) fn leave_record(encoder: &mut Encoder) {
    match encoder.assembler.depth() {
        0 => encoder.put(PUSH_LINK, &[]),
        RECORD => {}
        bytes => encoder.add_number(STACK_POINTER, STACK_POINTER, (bytes - RECORD).into()),
    }
    encoder.assembler.set_depth(RECORD);
}

/// Reads each whole page of the slots to come, from the top down, so as not to step over the guard.
fn probe(encoder: &mut Encoder, slots: i64) {
    let page = PROBE_INTERVAL as i64;
    let again = encoder.assembler.new_label();
    encoder.add_number(ADDRESS_SCRATCH, STACK_POINTER, -(slots - slots % page));
    encoder.put(MOV_SP, &[x(SCRATCH)]);
    encoder.assembler.bind(again);
    encoder.add_number(SCRATCH, SCRATCH, -page);
    encoder.put(LDR, &[x(ZERO), x(SCRATCH), 0]);
    encoder.put(CMP, &[x(SCRATCH), x(ADDRESS_SCRATCH)]);
    encoder.assembler.branch(Jump::If(Relation::NotEqual), again);
}
