//! The value layout, collector and library that exprsc links into executables.

#![no_std]

pub mod abi;
pub mod layout;
pub mod service;
