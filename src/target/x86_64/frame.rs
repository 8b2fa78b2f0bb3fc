//! A frame is its slots and nothing else: a function that spills nothing calls without one.

use exprsc_runtime::abi::PROBE_INTERVAL;
use exprsc_runtime::layout::WORD;
use iced_x86::Code::Test_rm8_r8;

use super::compute::{ADD, CMP, SUB};
use super::encode::{Encoder, byte, conditional, quad, scaled};
use super::registers::{SCRATCH, STACK_POINTER};
use crate::backend::{Input, Relation};

pub(super) fn size(slot_count: usize) -> u32 {
    (slot_count * WORD) as u32
}

pub(super) fn open(encoder: &mut Encoder, bytes: u32) {
    if bytes as usize >= PROBE_INTERVAL {
        probe(encoder, bytes);
    }
    if bytes > 0 {
        encoder.apply(SUB, quad(STACK_POINTER), Input::number(bytes.into()));
        encoder.assembler.set_depth(bytes);
    }
}

pub(super) fn close(encoder: &mut Encoder, bytes: u32) {
    if bytes > 0 {
        encoder.apply(ADD, quad(STACK_POINTER), Input::number(bytes.into()));
        encoder.assembler.set_depth(0);
    }
}

/// Reads each whole page of the frame to come, from the top down, so as not to step over the guard.
fn probe(encoder: &mut Encoder, bytes: u32) {
    let last = -i64::from(bytes - bytes % PROBE_INTERVAL as u32);
    let again = encoder.assembler.new_label();
    encoder.load(SCRATCH, Input::number(0));
    encoder.assembler.bind(again);
    encoder.apply(SUB, quad(SCRATCH), Input::number(PROBE_INTERVAL as i64));
    encoder.put(Test_rm8_r8, &[scaled(Some(STACK_POINTER), Some(SCRATCH), 1, 0), byte(SCRATCH)]);
    encoder.apply(CMP, quad(SCRATCH), Input::number(last));
    encoder.assembler.branch(conditional(Relation::NotEqual).jumps, again);
}
