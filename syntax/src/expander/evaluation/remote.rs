//! The way to the evaluator, which also reads files for the expander.

use alloc::rc::Rc;
use core::cell::RefCell;

use index_vec::IndexVec;

use crate::expander::{FileId, Host, Search};
use crate::prelude::*;
use crate::wire::{Reader, Writer};

/// Carries messages to the evaluator and back.
pub trait Channel {
    /// Sends one, and waits for the next that comes.
    fn exchange(&self, message: Vec<u8>) -> Vec<u8>;
}

pub(super) struct Remote {
    channel: Rc<dyn Channel>,
    /// Where libraries are sought. Unless the evaluator names some, only the image has any.
    pub(super) folders: RefCell<Vec<String>>,
    paths: RefCell<IndexVec<FileId, String>>,
}

impl Remote {
    pub(super) fn new(channel: Rc<dyn Channel>) -> Remote {
        Remote { channel, folders: RefCell::default(), paths: RefCell::default() }
    }

    pub(super) fn file(&self, path: &str) -> FileId {
        let mut paths = self.paths.borrow_mut();
        paths.position(|other| other == path).unwrap_or_else(|| paths.push(path.into()))
    }

    fn ask(&self, question: &str, path: &str) -> Result<Vec<u8>, String> {
        let mut out = Writer::default();
        out.form(question, 1).string(path);
        Reader::bytes_or_text(&self.channel.exchange(out.finish()))
    }
}

impl Host for Remote {
    fn find(&self, name: &str, search: Search) -> Option<FileId> {
        let mut folders = self.folders.borrow().clone();
        if let Search::Included(asker) | Search::Loaded(asker) = search {
            let asker = asker.map(|file| self.name(file));
            let beside = asker.as_deref().and_then(|path| Some(path.rsplit_once('/')?.0.into()));
            folders = beside.into_iter().chain(folders).chain([String::new()]).collect();
        }
        let path = |folder: String| match folder.is_empty() || name.starts_with('/') {
            true => name.to_owned(),
            false => format!("{folder}/{name}"),
        };
        let found = folders.into_iter().map(path).find(|path| self.ask("exists?", path).is_ok())?;
        Some(self.file(&found))
    }

    fn has_folders(&self) -> bool {
        !self.folders.borrow().is_empty()
    }

    fn name(&self, file: FileId) -> String {
        self.paths.borrow()[file].clone()
    }

    fn is_same(&self, one: FileId, other: FileId) -> bool {
        one == other
    }

    fn read(&self, file: FileId, _: usize) -> Result<Vec<u8>, String> {
        self.ask("contents", &self.name(file))
    }
}
