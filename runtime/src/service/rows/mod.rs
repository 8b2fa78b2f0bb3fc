//! The table of services, a file for each subject. Each adds its rows to those before it and hands
//! them all to the next, and the last to `services!`.

#[rustfmt::skip]
pub(super) mod control;
#[rustfmt::skip]
pub(super) mod evaluation;
#[rustfmt::skip]
pub(super) mod foreign;
#[rustfmt::skip]
pub(super) mod normalization;
#[rustfmt::skip]
pub(super) mod numbers;
#[rustfmt::skip]
pub(super) mod posix;
#[rustfmt::skip]
pub(super) mod regex;
#[rustfmt::skip]
pub(super) mod sequences;
#[rustfmt::skip]
pub(super) mod system;
#[rustfmt::skip]
pub(super) mod unicode;
