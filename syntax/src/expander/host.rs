//! What the expander needs of whatever runs it.

use alloc::rc::Rc;

use super::Channel;
use crate::prelude::*;
use crate::tree::PrimitiveId;

/// The files of the built-in libraries: the path of each, and its text.
pub type BuiltIn = &'static [(&'static str, &'static str)];

index_vec::define_index_type! {
    /// Names a file that the host has found. Two paths to one file may have different numbers.
    pub struct FileId = u32;
}

/// What a file is wanted for, which says where it is sought.
#[derive(Clone, Copy)]
pub enum Search {
    /// In the folders of the program.
    Library,
    /// Beside the file that asks, unless that is the main one, and then as a library is.
    Included(Option<FileId>),
    /// The same, and then in the current folder.
    Loaded(Option<FileId>),
}

/// Gives the expander the user's files, and runs their transformers.
pub trait Host {
    fn find(&self, name: &str, search: Search) -> Option<FileId>;

    /// Whether it has anywhere to look for libraries.
    fn has_folders(&self) -> bool {
        true
    }

    /// What messages call it.
    fn name(&self, file: FileId) -> String;

    fn is_same(&self, one: FileId, other: FileId) -> bool;

    /// Its bytes, or why there are none. It may stop once it has more than `most`.
    fn read(&self, file: FileId, most: usize) -> Result<Vec<u8>, String>;

    /// Starts an evaluator for transformers, which has the values of these names in these
    /// libraries. If that passes a limit of the host's, it answers with no bytes.
    fn evaluator(&self, _built_ins: &[(String, String)]) -> Option<Rc<dyn Channel>> {
        None
    }

    /// What a message says of those limits.
    fn evaluator_limits(&self) -> String {
        String::new()
    }
}

/// What does not change while a program is expanded.
#[derive(Default)]
pub struct Settings {
    pub built_in: BuiltIn,
    /// The names of the primitives, in the order of their numbers.
    pub primitives: Vec<&'static str>,
    /// Those that a transformer may not use, if this is the program that runs them.
    pub refused: Vec<PrimitiveId>,
    /// The feature that names the target.
    pub architecture: String,
    /// What `cond-expand` knows, if that is not to be worked out from the rest.
    pub features: Option<Vec<String>>,
    /// Whether each of the user's files is read as if it began with `#!fold-case`.
    pub folds_case: bool,
    /// Whether a name that is not bound is an error only when it is reached.
    pub allows_unbound: bool,
}
