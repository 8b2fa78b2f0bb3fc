//! The runtime as `build.rs` compiled it for each architecture.

use object::Architecture;

/// The object files of a runtime archive.
pub(super) type Members = &'static [&'static [u8]];

/// The runtime for an architecture, if this compiler was built with it.
pub(super) fn members(architecture: Architecture) -> Option<Members> {
    let members: Members = match architecture {
        Architecture::X86_64 => include!(concat!(env!("OUT_DIR"), "/x86_64.rs")),
        Architecture::Aarch64 => include!(concat!(env!("OUT_DIR"), "/aarch64.rs")),
        _ => &[],
    };
    (!members.is_empty()).then_some(members)
}
