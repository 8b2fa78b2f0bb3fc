//! Compiles the runtime, or the expander of `eval`, to an archive.
//!
//! The archive needs its own profile and target, so a nested cargo builds it, from a package in
//! `OUT_DIR` that depends on that crate wherever that is: in a checkout, a git cache or a
//! registry. It inherits none of the outer build's flags, which may be for clippy, a fuzzer or
//! coverage.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::{env, fs};

use super::toolchain::Toolchain;
use super::triples::triples;
use crate::{CHOICE, Result};

/// Variables that would make the nested build differ with the outer one, by how their names start.
const OUTER_SETTINGS: [&str; 9] = [
    "CARGO_BUILD_",
    "CARGO_CFG_",
    "CARGO_ENCODED_",
    "CARGO_FEATURE_",
    "CARGO_INCREMENTAL",
    "CARGO_PROFILE_",
    "CARGO_UNSTABLE_",
    "CLIPPY_",
    "RUSTC",
];

/// The package whose static library is the archive.
pub(crate) struct Package {
    /// The crate that it is made of, and where that is.
    pub(crate) name: &'static str,
    pub(crate) source: PathBuf,
    /// Its `opt-level`, as a manifest spells it.
    pub(crate) level: &'static str,
    /// The symbol that leads to all of it that is needed.
    pub(crate) entry: &'static str,
    pub(crate) folder: PathBuf,
}

impl Package {
    pub(crate) fn write(&self) -> Result<()> {
        let Package { name, level, .. } = self;
        let path = self.source.to_str().ok_or("the source's path is not Unicode")?;
        let path = path.replace('\\', r"\\").replace('"', "\\\"");
        let manifest = format!(
            r#"[package]
name = "archive"
edition = "2024"

[lib]
path = "lib.rs"
crate-type = ["staticlib"]

[dependencies]
{name} = {{ path = "{path}", features = ["archive"] }}

[profile.archive]
inherits = "release"
opt-level = {level}
debug-assertions = false
overflow-checks = false
panic = "abort"
lto = true
codegen-units = 1

[workspace]
"#
        );
        fs::create_dir_all(&self.folder)?;
        fs::write(self.folder.join("Cargo.toml"), manifest)?;
        // Writing it again would make cargo link the archive again, though nothing has changed.
        let (root, source) = (
            self.folder.join("lib.rs"),
            format!("#![no_std]\nextern crate {};\n", name.replace('-', "_")),
        );
        if fs::read_to_string(&root).ok().as_ref() != Some(&source) {
            fs::write(root, source)?;
        }
        Ok(())
    }

    /// The archive for an architecture, or nothing if it is optional and cannot be built.
    pub(crate) fn archive(&self, architecture: &str, demanded: bool) -> Result<Option<Vec<u8>>> {
        let triples = triples(architecture, &env::var("TARGET")?);
        let Some((toolchain, triple)) = Toolchain::find(&triples) else {
            let triple = &triples[0];
            return match demanded {
                true => {
                    Err(format!("no `core` for {triple}: run `rustup target add {triple}`").into())
                }
                false => Ok(None),
            };
        };
        match self.build(&toolchain, triple) {
            // A distribution's compiler that happens to be installed may be too old.
            Err(error) if toolchain.builds_core && !demanded => {
                println!(
                    "cargo::warning=left out the {architecture} runtime; \
                     {CHOICE}={architecture} shows why"
                );
                eprintln!("{error}");
                Ok(None)
            }
            result => result.map(Some),
        }
    }

    fn build(&self, toolchain: &Toolchain, triple: &str) -> Result<Vec<u8>> {
        // The outer build has fetched the runtime's dependencies, most likely as its lock file
        // says.
        let lock = Path::new(&env::var("CARGO_MANIFEST_DIR")?).join("Cargo.lock");
        if let Ok(lock) = fs::read(lock) {
            fs::write(self.folder.join("Cargo.lock"), lock)?;
        }
        let mut output = self.cargo(toolchain, triple, &["--offline"])?;
        if !output.status.success() {
            output = self.cargo(toolchain, triple, &[])?;
        }
        if !output.status.success() {
            eprint!("{}", String::from_utf8_lossy(&output.stderr));
            return Err(format!("cannot build {} for {triple}", self.name).into());
        }
        Ok(fs::read(self.folder.join(triple).join(triple).join("archive/libarchive.a"))?)
    }

    fn cargo(&self, toolchain: &Toolchain, triple: &str, options: &[&str]) -> Result<Output> {
        let mut cargo = Command::new(&toolchain.cargo);
        for (name, _) in env::vars_os() {
            if OUTER_SETTINGS.iter().any(|start| name.to_string_lossy().starts_with(start)) {
                cargo.env_remove(name);
            }
        }
        let flags =
            ["--cfg=exprsc_archive", "-Crelocation-model=static", "-Cforce-unwind-tables=no"];
        cargo
            .current_dir(&self.folder)
            .args(["build", "--profile=archive", "--ignore-rust-version", "--target", triple])
            .args(["--target-dir", triple])
            .args(options)
            .env("RUSTC", &toolchain.rustc)
            // Set, these also override whatever a configuration file says.
            .env("CARGO_ENCODED_RUSTFLAGS", flags.join("\x1f"))
            .env("RUSTC_WRAPPER", "")
            .env("RUSTC_WORKSPACE_WRAPPER", "");
        if toolchain.builds_core {
            // The outer toolchain's libraries are on this path.
            cargo.env_remove("LD_LIBRARY_PATH");
            cargo.env("RUSTC_BOOTSTRAP", "1").arg("-Zbuild-std=core,alloc");
        }
        Ok(cargo.output()?)
    }
}
