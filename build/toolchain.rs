//! Finds a Rust toolchain that has a target's `core` library, or can compile it.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

/// A way to compile for a target.
pub(super) struct Toolchain {
    pub(super) cargo: PathBuf,
    pub(super) rustc: PathBuf,
    /// Whether `core` is to be compiled from source.
    pub(super) builds_core: bool,
}

impl Toolchain {
    /// The outer build's toolchain if it has one of `triples`, or else the distribution's if that
    /// has the source of `core`, as Debian's `rustc-web`, `cargo-web` and `rust-web-src` do.
    pub(super) fn find(triples: &[String]) -> Option<(Toolchain, &str)> {
        let own = Toolchain {
            cargo: env::var_os("CARGO")?.into(),
            rustc: env::var_os("RUSTC")?.into(),
            builds_core: false,
        };
        let packaged = Toolchain {
            cargo: "/usr/bin/cargo".into(),
            rustc: "/usr/bin/rustc".into(),
            builds_core: true,
        };
        [own, packaged].into_iter().find_map(|toolchain| {
            let triple = triples.iter().find(|triple| toolchain.has_core(triple))?;
            Some((toolchain, triple.as_str()))
        })
    }

    fn has_core(&self, triple: &str) -> bool {
        let Ok(output) = Command::new(&self.rustc).args(["--print", "sysroot"]).output() else {
            return false;
        };
        let sysroot = Path::new(String::from_utf8_lossy(&output.stdout).trim()).join("lib/rustlib");
        // `rustup target add` changes this list.
        let components = sysroot.join("components");
        if components.exists() {
            println!("cargo::rerun-if-changed={}", components.display());
        }
        if self.builds_core {
            self.cargo.exists() && sysroot.join("src/rust/library/core").exists()
        } else {
            sysroot.join(triple).join("lib").exists()
        }
    }
}
