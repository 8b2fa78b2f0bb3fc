//! Prepares what the compiler embeds: the archives of the runtime and of `eval`'s expander for each
//! architecture, for `src/link`, and the files of the Scheme library, for `src/front/scheme`.
//!
//! An architecture whose `core` is not to be had gets no archive.

mod build {
    pub(crate) mod members;
    pub(crate) mod package;
    mod toolchain;
    mod triples;
}

use std::collections::BTreeSet;
use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs};

use build::members::needed_members;
use build::package::Package;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const ARCHITECTURES: [&str; 2] = ["x86_64", "aarch64"];
/// Lists, with commas, the architectures to build for, all of which must then succeed.
const CHOICE: &str = "EXPRSC_RUNTIMES";

fn main() -> Result<()> {
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let source = |name| env::var(format!("DEP_EXPRSC_{name}_SOURCE")).map(PathBuf::from);
    let runtime = Package {
        name: "exprsc-runtime",
        source: source("RUNTIME")?,
        level: "3",
        entry: "_start",
        folder: out.join("archive"),
    };
    let expander = Package {
        name: "exprsc-expander",
        source: source("EXPANDER")?,
        level: "\"s\"",
        entry: "exprsc_expander",
        folder: out.join("expander"),
    };
    println!("cargo::rerun-if-env-changed={CHOICE}");
    let library = runtime.source.join("scheme");
    let crates = [&runtime.source, &expander.source, &source("SYNTAX")?];
    let parts =
        crates.into_iter().flat_map(|root| ["Cargo.toml", "src"].map(|part| root.join(part)));
    for part in parts.chain([library.clone()]) {
        println!("cargo::rerun-if-changed={}", part.display());
    }
    fs::write(out.join("scheme.rs"), format!("&[{}]", library_files(&library, "")?))?;
    let choice = env::var(CHOICE).ok();
    let chosen: Option<Vec<&str>> =
        choice.as_ref().map(|list| list.split_terminator(',').collect());
    if let Some(unknown) = chosen.iter().flatten().find(|name| !ARCHITECTURES.contains(name)) {
        return Err(format!("{CHOICE} names `{unknown}`; it takes {ARCHITECTURES:?}").into());
    }
    for package in [runtime, expander] {
        package.write()?;
        for architecture in ARCHITECTURES {
            let demanded = chosen.as_ref().map(|chosen| chosen.contains(&architecture));
            let archive = match demanded {
                Some(false) => None,
                _ => package.archive(architecture, demanded.is_some())?,
            };
            let members = archive.map(|bytes| needed_members(&bytes, package.entry)).transpose()?;
            embed(&out, &format!("{}-{architecture}", package.name), &members.unwrap_or_default())?;
        }
    }
    Ok(())
}

/// An expression for the name and the text of each Scheme file under `folder`, in a fixed order.
fn library_files(root: &Path, folder: &str) -> Result<String> {
    let names = fs::read_dir(root.join(folder))?.map(|entry| Ok(entry?.file_name()));
    let mut list = String::new();
    for name in names.collect::<Result<BTreeSet<_>>>()? {
        let name = format!("{folder}{}", name.display());
        let path = root.join(&name);
        if path.is_dir() {
            list += &library_files(root, &(name + "/"))?;
        } else if (name.ends_with(".scm") || name.ends_with(".sld")) && path.is_file() {
            list += &format!("({name:?}, include_str!({path:?})),");
        }
    }
    Ok(list)
}

/// Writes `STEM.rs`, an expression that lists the bytes of each member.
fn embed(out: &Path, stem: &str, members: &[Vec<u8>]) -> Result<()> {
    let mut list = String::new();
    for (index, member) in members.iter().enumerate() {
        let name = format!("{stem}-{index}.o");
        fs::write(out.join(&name), member)?;
        list += &format!("include_bytes!({name:?}),");
    }
    Ok(fs::write(out.join(format!("{stem}.rs")), format!("&[{list}]"))?)
}
