//! What a build depends on besides its files: the compiler, the linker and the flags.

use std::env;
use std::fs::{self, Metadata};
use std::os::unix::fs::MetadataExt;
use std::path::{self, Path, PathBuf};
use std::time::SystemTime;

use exprsc::Libraries;

use crate::prepare::Recipe;

/// Tells one state of a file from another without reading it. No program can set the time of the
/// last change, as any can that of the last write.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Stamp {
    identity: (u64, u64),
    size: u64,
    changed: (i64, i64),
}

impl From<&Metadata> for Stamp {
    fn from(file: &Metadata) -> Stamp {
        let (identity, changed) = ((file.dev(), file.ino()), (file.ctime(), file.ctime_nsec()));
        Stamp { identity, size: file.len(), changed }
    }
}

impl Stamp {
    pub(super) fn of(path: &Path) -> Option<Stamp> {
        fs::metadata(path).ok().as_ref().map(Stamp::from)
    }

    pub(super) fn is_before(self, time: SystemTime) -> bool {
        let time = time.duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default();
        self.changed < (time.as_secs() as i64, time.subsec_nanos().into())
    }
}

pub(crate) struct Key(String);

impl Key {
    /// The key for a source that messages call `name`.
    pub(crate) fn new(name: &str, recipe: &Recipe) -> Option<Key> {
        // This path leads to the running compiler even if a new one has just been installed.
        let compiler = Stamp::of("/proc/self/exe".as_ref())
            .or_else(|| Stamp::of(&env::current_exe().ok()?))?;
        let linker = linker(recipe.linker.as_deref().unwrap_or("ld".as_ref()));
        // Two projects that each have a `main.scm` should not take turns in one slot.
        let place = path::absolute(name).ok();
        // Line tables name it, and the linker's files are found from it.
        let Libraries { files, folders, compiler: c_compiler, .. } = &recipe.libraries;
        let is_relative = files.iter().chain(folders).chain(c_compiler).any(|it| it.is_relative());
        let folder = (recipe.options.debug || is_relative).then(|| env::current_dir().ok());
        let linker = (linker, env::var_os("LIBRARY_PATH"));
        let version = env!("CARGO_PKG_VERSION");
        Some(Key(format!("{:?}", (version, compiler, linker, recipe, name, place, folder))))
    }

    pub(super) fn bytes(&self) -> &[u8] {
        self.0.as_bytes()
    }

    /// Names its slot. Two keys with one number only replace each other's entries.
    pub(super) fn number(&self) -> u64 {
        fxhash::hash64(self.bytes())
    }
}

/// The file that `command` would run.
fn linker(command: &Path) -> Option<Stamp> {
    if command.components().count() > 1 {
        return Stamp::of(command);
    }
    let folders = env::var_os("PATH").unwrap_or_else(|| "/bin:/usr/bin".into());
    env::split_paths(&folders).find_map(|folder: PathBuf| Stamp::of(&folder.join(command)))
}
