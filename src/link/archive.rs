//! The runtime, and the expander of `eval`, as `build.rs` compiled them for each architecture.

use exprsc_runtime::service::Service;
use object::Architecture;

/// The object files of an archive.
type Members = &'static [&'static [u8]];

macro_rules! embedded {
    ($architecture:literal) => {
        [
            include!(concat!(env!("OUT_DIR"), "/exprsc-runtime-", $architecture, ".rs")),
            include!(concat!(env!("OUT_DIR"), "/exprsc-expander-", $architecture, ".rs")),
        ]
    };
}

/// The object files that `object` is linked with, if this compiler was built with them. The linker
/// would drop an expander that nothing calls, but only after taking the time to read it.
pub(super) fn members(architecture: Architecture, object: &[u8]) -> Option<Vec<&'static [u8]>> {
    let [runtime, expander]: [Members; 2] = match architecture {
        Architecture::X86_64 => embedded!("x86_64"),
        Architecture::Aarch64 => embedded!("aarch64"),
        _ => return None,
    };
    let symbol = Service::AskExpander.symbol().as_bytes();
    let evaluates = object.windows(symbol.len()).rev().any(|window| window == symbol);
    let expander = if evaluates { expander } else { &[] };
    (!runtime.is_empty()).then(|| [runtime, expander].concat())
}
