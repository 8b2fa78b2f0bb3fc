//! What is found at the paths that a build looks at.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use exprsc::MAX_SOURCE_BYTES;

use super::key::Stamp;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Found<Contents> {
    Nothing,
    /// A folder, a device or a pipe, which no build reads.
    Other,
    File(Contents),
    /// A library, or no file where one was sought. It may be large, so only its stamp is kept.
    Stamped(Contents),
}

/// Some paths, and what was at each at one time.
pub(crate) struct Observations {
    time: SystemTime,
    sources: Vec<(PathBuf, Option<Stamp>, Found<Vec<u8>>)>,
    linked: Vec<(PathBuf, Vec<u8>)>,
}

impl Observations {
    /// There are none if a file cannot be read.
    pub(crate) fn of<'a>(paths: impl Iterator<Item = &'a Path>) -> Option<Observations> {
        let observe = |path: &Path| Some((path.to_owned(), Stamp::of(path), look(path)?));
        let sources = BTreeSet::from_iter(paths).into_iter().map(observe).collect::<Option<_>>()?;
        Some(Observations { time: SystemTime::now(), sources, linked: Vec::new() })
    }

    /// Adds what only the linker could name. It says whether all are as they were at the start.
    pub(crate) fn add_linked(&mut self, paths: &[PathBuf]) -> bool {
        self.linked.extend(paths.iter().map(|path| (path.clone(), stamp_text(path))));
        paths.iter().filter_map(|path| Stamp::of(path)).all(|stamp| stamp.is_before(self.time))
    }

    /// Whether they are of just these `paths`, none of which has been touched since.
    pub(super) fn are_unchanged<'a>(&self, paths: impl Iterator<Item = &'a Path>) -> bool {
        self.sources.iter().map(|(path, ..)| path).eq(BTreeSet::from_iter(paths))
            && self.sources.iter().all(|(path, stamp, _)| Stamp::of(path) == *stamp)
            && self.iter().all(|(path, found)| holds(path, found))
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (&Path, Found<&[u8]>)> {
        let linked =
            self.linked.iter().map(|(path, text)| (path.as_path(), Found::Stamped(&text[..])));
        self.sources.iter().map(|(path, _, found)| (path.as_path(), found.borrowed())).chain(linked)
    }
}

/// Whether what was `found` at `path` is there now.
pub(super) fn holds(path: &Path, found: Found<&[u8]>) -> bool {
    match found {
        Found::Stamped(text) => stamp_text(path) == text,
        _ => look(path).is_some_and(|now| now.borrowed() == found),
    }
}

fn stamp_text(path: &Path) -> Vec<u8> {
    format!("{:?}", Stamp::of(path)).into()
}

fn look(path: &Path) -> Option<Found<Vec<u8>>> {
    match fs::metadata(path) {
        Err(_) => Some(Found::Nothing),
        Ok(found) if !found.is_file() => Some(Found::Other),
        Ok(found) if found.len() > MAX_SOURCE_BYTES as u64 => None,
        Ok(_) => fs::read(path).ok().map(Found::File),
    }
}

impl Found<Vec<u8>> {
    fn borrowed(&self) -> Found<&[u8]> {
        match self {
            Found::Nothing => Found::Nothing,
            Found::Other => Found::Other,
            Found::File(contents) => Found::File(contents),
            Found::Stamped(text) => Found::Stamped(text),
        }
    }
}
