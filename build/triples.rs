//! The Rust targets that an architecture's runtime can be compiled for.

/// The triples to try, best first, when the compiler itself is built for `own`.
///
/// With no libc in it, the archive is the same for any Linux triple. A distribution's toolchain may
/// have only one of its own naming, such as Alpine's `x86_64-alpine-linux-musl`.
pub(crate) fn triples(architecture: &str, own: &str) -> Vec<String> {
    let parts: Vec<&str> = own.split('-').collect();
    let suits = matches!(parts[..], [first, .., "linux", "gnu" | "musl"] | [first, .., "linux"]
        if first == architecture);
    let usual = ["gnu", "musl"].map(|libc| format!("{architecture}-unknown-linux-{libc}"));
    suits.then(|| own.to_owned()).into_iter().chain(usual).collect()
}
