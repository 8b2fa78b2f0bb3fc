//! Keeps what has been built in order to be run, so that a script starts at once the next time.
//!
//! A [`Key`] holds all that a build depends on besides its files, and names one [`entry`]. That has
//! a copy of the source and of every other file that was read, and notes those sought in vain. It
//! is used only if all are the same now, so no clock and no hash is trusted. The source need not be
//! a file: any command that makes up a program and runs it can keep it here. Of the files of C that
//! were linked, it has only the stamps.
//!
//! The cache is never needed. Whatever goes wrong with it, there is simply no entry.

mod entry;
mod folder;
mod key;
mod observation;

use std::path::Path;

use self::entry::Entry;
use self::folder::Folder;
pub(crate) use self::key::Key;
pub(crate) use self::observation::Observations;
use crate::launch::Runnable;

/// The result of a build.
pub(crate) struct Built {
    pub(crate) program: Runnable,
    /// What the build said, in colour. It is said again, so that the cache changes only the time.
    pub(crate) messages: String,
}

/// The place in the cache for one key.
pub(crate) struct Slot {
    folder: Folder,
    key: Key,
}

impl Slot {
    /// There is none if the user has no cache, or has turned it off.
    pub(crate) fn new(key: Key) -> Option<Slot> {
        Some(Slot { folder: Folder::of_user()?, key })
    }

    /// What was last built here, if that was from `source` and from files that are still the same.
    pub(crate) fn fetch(&self, source: &[u8]) -> Option<Built> {
        let bytes = self.folder.read(self.key.number())?;
        let entry = Entry::decode(&bytes)?;
        let is_current = entry.key == self.key.bytes()
            && entry.source == source
            && entry.files.iter().all(|&(path, found)| observation::holds(path, found));
        is_current.then(|| Built {
            program: Runnable { form: entry.form, bytes: entry.program.to_vec() },
            messages: entry.messages.into(),
        })
    }

    /// Keeps a build of `source` that began after `files` were observed, and has `sought` these.
    /// One whose files changed as it went on may have seen either state, and is not kept.
    pub(crate) fn store<'a>(
        &self,
        source: &[u8],
        files: &Observations,
        sought: impl Iterator<Item = &'a Path>,
        built: &Built,
    ) {
        if files.are_unchanged(sought) {
            let entry = Entry {
                key: self.key.bytes(),
                source,
                files: files.iter().collect(),
                messages: &built.messages,
                form: built.program.form,
                program: &built.program.bytes,
            };
            self.folder.write(self.key.number(), &entry.encode());
        }
    }
}
