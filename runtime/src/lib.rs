//! The value layout, collector and library that exprsc links into executables.

#![no_std]

pub mod layout;
