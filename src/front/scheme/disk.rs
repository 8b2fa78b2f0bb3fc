//! Finds and reads the files that a Scheme program names, and remembers where it has looked.

use std::cell::RefCell;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use exprsc_syntax::expander::{Channel, FileId, Host, Search};
use index_vec::IndexVec;

use super::transformers;

#[derive(Default)]
pub(crate) struct Disk {
    /// That of the main file, and then those given with `-I`. With none, no file is read.
    folders: Vec<PathBuf>,
    /// Every path that was tried, whether or not a file was there.
    sought: RefCell<IndexVec<FileId, PathBuf>>,
}

impl Disk {
    pub(crate) fn new(folders: &[PathBuf]) -> Disk {
        Disk { folders: folders.to_vec(), ..Disk::default() }
    }

    pub(crate) fn sought(&self) -> Vec<PathBuf> {
        let mut paths = self.sought.borrow().raw.clone();
        paths.sort_unstable();
        paths.dedup();
        paths
    }

    fn path(&self, file: FileId) -> PathBuf {
        self.sought.borrow()[file].clone()
    }
}

impl Host for Disk {
    fn evaluator(&self, built_ins: &[(String, String)]) -> Option<Rc<dyn Channel>> {
        Some(Rc::new(transformers::Evaluator::start(built_ins)))
    }

    fn evaluator_limits(&self) -> String {
        transformers::limits()
    }

    fn find(&self, name: &str, search: Search) -> Option<FileId> {
        self.folders.first()?;
        let (asker, current) = match search {
            Search::Library => (None, None),
            Search::Included(asker) => (asker, None),
            Search::Loaded(asker) => (asker, Some(Path::new(""))),
        };
        let asker = asker.map(|file| self.path(file));
        let beside = asker.as_deref().and_then(Path::parent);
        let folders = beside.into_iter().chain(self.folders.iter().map(PathBuf::as_path));
        folders.chain(current).find_map(|folder| {
            let path = folder.join(name);
            // To include what is no file is an error of its own.
            let is_found = path.is_file() || matches!(search, Search::Included(_)) && path.exists();
            Some(self.sought.borrow_mut().push(path)).filter(|_| is_found)
        })
    }

    fn name(&self, file: FileId) -> String {
        self.path(file).display().to_string()
    }

    fn is_same(&self, one: FileId, other: FileId) -> bool {
        let [one, other] = [one, other].map(|file| self.path(file).canonicalize().ok());
        one.is_some() && one == other
    }

    fn read(&self, file: FileId, most: usize) -> Result<Vec<u8>, String> {
        let read = |path: PathBuf| {
            if !fs::metadata(&path)?.is_file() {
                return Err(io::Error::other("it is not a regular file"));
            }
            let mut bytes = Vec::new();
            File::open(path)?.take(most as u64 + 1).read_to_end(&mut bytes).map(|_| bytes)
        };
        read(self.path(file)).map_err(|error| error.to_string())
    }
}
