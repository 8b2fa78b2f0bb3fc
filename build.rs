//! Builds the runtime's archive for each architecture, for `src/link` to embed.
//!
//! The archive needs its own profile and target, so a nested cargo builds it, from a package in
//! `OUT_DIR` that depends on the runtime crate wherever that is: in a checkout, a git cache or a
//! registry. It inherits none of the outer build's flags, which may be for clippy, a fuzzer or
//! coverage. Every link pays for the archive's size, so only the members that the runtime needs are
//! kept, stripped. An architecture whose `core` is not to be had gets none.
//!
//! It also lists the files of the runtime's Scheme library, for `src/front/scheme` to embed.

use std::collections::{BTreeMap, BTreeSet};
use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::{env, fs};

use object::build::elf::{Builder, SectionData};
use object::read::archive::{ArchiveFile, ArchiveOffset};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const ARCHITECTURES: [&str; 2] = ["x86_64", "aarch64"];
/// Lists, with commas, the architectures to build for, all of which must then succeed.
const CHOICE: &str = "EXPRSC_RUNTIMES";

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

fn main() -> Result<()> {
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let package = Package {
        runtime: env::var("DEP_EXPRSC_RUNTIME_SOURCE")?.into(),
        folder: out.join("archive"),
    };
    println!("cargo::rerun-if-env-changed={CHOICE}");
    for part in ["Cargo.toml", "src", "scheme"] {
        println!("cargo::rerun-if-changed={}", package.runtime.join(part).display());
    }
    let library = library_files(&package.runtime, "scheme")?;
    fs::write(out.join("scheme.rs"), format!("&[{library}]"))?;
    let choice = env::var(CHOICE).ok();
    let chosen: Option<Vec<&str>> =
        choice.as_ref().map(|list| list.split_terminator(',').collect());
    if let Some(unknown) = chosen.iter().flatten().find(|name| !ARCHITECTURES.contains(name)) {
        return Err(format!("{CHOICE} names `{unknown}`; it takes {ARCHITECTURES:?}").into());
    }
    package.write()?;
    for architecture in ARCHITECTURES {
        let demanded = chosen.as_ref().map(|chosen| chosen.contains(&architecture));
        let archive = match demanded {
            Some(false) => None,
            _ => package.archive(architecture, demanded.is_some())?,
        };
        let members = archive.as_deref().map(needed_members).transpose()?;
        embed(&out, architecture, &members.unwrap_or_default())?;
    }
    Ok(())
}

/// An expression for the name and the text of each Scheme file under `folder`, in a fixed order.
fn library_files(runtime: &Path, folder: &str) -> Result<String> {
    let names = fs::read_dir(runtime.join(folder))?.map(|entry| Ok(entry?.file_name()));
    let mut list = String::new();
    for name in names.collect::<Result<BTreeSet<_>>>()? {
        let name = format!("{folder}/{}", name.display());
        let path = runtime.join(&name);
        if path.is_dir() {
            list += &library_files(runtime, &name)?;
        } else if name.ends_with(".scm") && path.is_file() {
            list += &format!("(\"runtime/{name}\", include_str!({path:?})),");
        }
    }
    Ok(list)
}

/// Writes `ARCHITECTURE.rs`, an expression that lists the bytes of each member.
fn embed(out: &Path, architecture: &str, members: &[Vec<u8>]) -> Result<()> {
    let mut list = String::new();
    for (index, member) in members.iter().enumerate() {
        let name = format!("{architecture}-{index}.o");
        fs::write(out.join(&name), member)?;
        list += &format!("include_bytes!({name:?}),");
    }
    Ok(fs::write(out.join(format!("{architecture}.rs")), format!("&[{list}]"))?)
}

/// The members of an archive that `_start` leads to, stripped.
fn needed_members(bytes: &[u8]) -> Result<Vec<Vec<u8>>> {
    let archive = ArchiveFile::parse(bytes)?;
    let mut definitions = BTreeMap::new();
    for symbol in archive.symbols()?.into_iter().flatten() {
        let symbol = symbol?;
        definitions.entry(symbol.name()).or_insert(symbol.offset().0);
    }
    let (mut members, mut taken) = (Vec::new(), BTreeSet::new());
    let mut wanted = vec![*definitions.get(&b"_start"[..]).ok_or("the archive has no `_start`")?];
    while let Some(offset) = wanted.pop() {
        if taken.insert(offset) {
            let mut member = Builder::read(archive.member(ArchiveOffset(offset))?.data(bytes)?)?;
            let undefined = member.symbols.iter().filter(|symbol| symbol.section.is_none());
            wanted.extend(undefined.filter_map(|symbol| definitions.get(symbol.name.as_slice())));
            strip(&mut member);
            let mut stripped = Vec::new();
            member.write(&mut stripped)?;
            members.push(stripped);
        }
    }
    Ok(members)
}

/// Drops the sections that a running program has no use for, but for the note that ends backtraces.
fn strip(member: &mut Builder<'_>) {
    for section in &mut member.sections {
        let name = section.name.strip_prefix(b".rela").unwrap_or(&section.name);
        let unused = [".debug", ".eh_frame", ".comment", ".llvm"];
        let is_unused = unused.iter().any(|start| name.starts_with(start.as_bytes()));
        section.delete = is_unused && name != b".debug_frame";
    }
    member.delete_orphans();
    // LLVM keeps the names of sections among those of symbols, but the writer wants a table for each.
    if !member.sections.iter().any(|section| matches!(section.data, SectionData::SectionString)) {
        let names = member.sections.add();
        names.name = ".shstrtab".into();
        names.sh_type = object::elf::SHT_STRTAB;
        names.data = SectionData::SectionString;
    }
}

/// A way to compile for a target.
struct Toolchain {
    cargo: PathBuf,
    rustc: PathBuf,
    /// Whether `core` is to be compiled from source.
    builds_core: bool,
}

impl Toolchain {
    /// The outer build's toolchain if it has the target, or else the distribution's if that has the
    /// source of `core`, as Debian's `rustc-web`, `cargo-web` and `rust-web-src` do.
    fn find(triple: &str) -> Option<Toolchain> {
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
        [own, packaged].into_iter().find(|toolchain| toolchain.has_core(triple))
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

/// The package whose static library is the archive.
struct Package {
    runtime: PathBuf,
    folder: PathBuf,
}

impl Package {
    fn write(&self) -> Result<()> {
        let runtime = self.runtime.to_str().ok_or("the runtime's path is not Unicode")?;
        let runtime = runtime.replace('\\', r"\\").replace('"', "\\\"");
        let manifest = format!(
            r#"[package]
name = "archive"
edition = "2024"

[lib]
path = "lib.rs"
crate-type = ["staticlib"]

[dependencies]
exprsc-runtime = {{ path = "{runtime}" }}

[profile.archive]
inherits = "release"
opt-level = 3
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
        let (root, source) =
            (self.folder.join("lib.rs"), "#![no_std]\nextern crate exprsc_runtime;\n");
        if fs::read_to_string(&root).ok().as_deref() != Some(source) {
            fs::write(root, source)?;
        }
        Ok(())
    }

    /// The archive for an architecture, or nothing if it is optional and cannot be built.
    fn archive(&self, architecture: &str, demanded: bool) -> Result<Option<Vec<u8>>> {
        let target = [architecture, "unknown-linux-gnu"].join("-");
        let musl = target.replace("gnu", "musl");
        // With no libc in it, the archive is the same for either.
        let triple = if env::var("TARGET")? == musl { musl } else { target };
        let Some(toolchain) = Toolchain::find(&triple) else {
            return match demanded {
                true => {
                    Err(format!("no `core` for {triple}: run `rustup target add {triple}`").into())
                }
                false => Ok(None),
            };
        };
        match self.build(&toolchain, &triple) {
            // A distribution's compiler that happens to be installed may be too old.
            Err(error) if toolchain.builds_core && !demanded => {
                println!(
                    "cargo::warning=left out the {architecture} runtime; {CHOICE}={architecture} shows why"
                );
                eprintln!("{error}");
                Ok(None)
            }
            result => result.map(Some),
        }
    }

    fn build(&self, toolchain: &Toolchain, triple: &str) -> Result<Vec<u8>> {
        // The outer build has fetched the runtime's dependencies, most likely as its lock file says.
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
            return Err(format!("cannot build the runtime for {triple}").into());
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
