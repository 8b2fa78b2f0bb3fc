//! A compiled program is safe for space: what the reference interpreter can no longer reach, it
//! frees.
//!
//! The programs put each structure that they make in an ephemeron, and now and then collect and
//! print which are broken. So a leak shows with its first object, and need not be left to grow.

use crate::program::{Language, NATIVE, check_in};

/// Grows a program from `bytes`, and tries it in every native mode.
pub fn check(bytes: &[u8]) {
    check_in(NATIVE, Language::Space, bytes);
}
