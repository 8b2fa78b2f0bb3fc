//! The cache's files: private to the user, replaced whole, and bounded.
//!
//! A file is written under another name and then renamed, and is read whole before it is used. So
//! there are no locks, and a run that is killed leaves at most a partial file that nothing reads.

use std::cmp::Reverse;
use std::env;
use std::fs::{self, DirBuilder, File, Metadata};
use std::io::{self, Read, Write};
use std::os::unix::fs::{DirBuilderExt, MetadataExt};
use std::path::PathBuf;
use std::time::{Duration, SystemTime};

use rustix::fs::{Mode, OFlags};
use rustix::process::{Resource, geteuid, getrlimit};

/// Names the folder, or is `off`.
const VARIABLE: &str = "EXPRSC_CACHE";
/// Beyond this many bytes, the files that were used longest ago go.
const BOUND: u64 = 256 << 20;
/// A file counts for at least this much, which bounds their number too.
const LEAST_SIZE: u64 = 128 << 10;

// The user may have named a folder that holds other things. Only files named like this are touched.
const WHOLE: &str = ".exprsc-build";
const PARTIAL: &str = ".exprsc-partial";
/// A partial file of this age has lost its writer.
const ABANDONED: Duration = Duration::from_secs(3600);

pub(super) struct Folder(PathBuf);

impl Folder {
    /// It need not exist yet.
    pub(super) fn of_user() -> Option<Folder> {
        let absolute = |name| env::var_os(name).map(PathBuf::from).filter(|it| it.is_absolute());
        let usual = if cfg!(target_os = "macos") { "Library/Caches" } else { ".cache" };
        match env::var_os(VARIABLE).filter(|chosen| !chosen.is_empty()) {
            Some(chosen) if chosen == "off" => None,
            Some(chosen) => std::path::absolute(chosen).ok().map(Folder),
            None => absolute("XDG_CACHE_HOME")
                .or_else(|| Some(absolute("HOME")?.join(usual)))
                .map(|caches| Folder(caches.join("exprsc"))),
        }
    }

    /// The contents of a file that only the user can have written. This counts as a use of it.
    pub(super) fn read(&self, number: u64) -> Option<Vec<u8>> {
        fs::metadata(&self.0).ok().filter(is_private)?;
        let flags = OFlags::RDONLY | OFlags::CLOEXEC | OFlags::NOFOLLOW | OFlags::NONBLOCK;
        let mut file = File::from(rustix::fs::open(self.path(number), flags, Mode::empty()).ok()?);
        file.metadata().ok().filter(|it| it.is_file() && it.len() <= BOUND && is_private(it))?;
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes).ok()?;
        file.set_modified(SystemTime::now()).ok();
        Some(bytes)
    }

    /// Replaces a file, if it can.
    pub(super) fn write(&self, number: u64, bytes: &[u8]) {
        // To write past `ulimit -f` would end the process.
        let most = getrlimit(Resource::Fsize).current.unwrap_or(BOUND).min(BOUND);
        if bytes.len() as u64 <= most && self.make().is_some() {
            self.replace(number, bytes).ok();
            self.trim().ok();
        }
    }

    fn path(&self, number: u64) -> PathBuf {
        self.0.join(format!("{number:016x}{WHOLE}"))
    }

    /// It makes nothing within another user's folder, where `sudo` may have left `HOME` pointing.
    fn make(&self) -> Option<()> {
        let nearest = self.0.ancestors().find_map(|folder| fs::metadata(folder).ok())?;
        if nearest.uid() == geteuid().as_raw() || nearest.uid() == 0 {
            DirBuilder::new().recursive(true).mode(0o700).create(&self.0).ok()?;
        }
        fs::metadata(&self.0).ok().filter(is_private).map(drop)
    }

    fn replace(&self, number: u64, bytes: &[u8]) -> io::Result<()> {
        let mut partial = tempfile::Builder::new().suffix(PARTIAL).tempfile_in(&self.0)?;
        partial.write_all(bytes)?;
        Ok(partial.persist(self.path(number)).map(drop)?)
    }

    /// Another run may be doing the same, so a file that has gone is no failure.
    fn trim(&self) -> io::Result<()> {
        let ours = fs::read_dir(&self.0)?.flatten().filter_map(|entry| {
            let (name, metadata) = (entry.file_name().into_string().ok()?, entry.metadata().ok()?);
            let file = (metadata.modified().ok()?, metadata.len(), name.ends_with(PARTIAL));
            (name.ends_with(WHOLE) || name.ends_with(PARTIAL)).then(|| (file, entry.path()))
        });
        let mut files: Vec<_> = ours.collect();
        files.sort_by_key(|&((used, ..), _)| Reverse(used));
        let mut room = BOUND;
        for ((used, size, is_partial), path) in files {
            let is_abandoned = is_partial && used.elapsed().is_ok_and(|age| age > ABANDONED);
            match room.checked_sub(size.max(LEAST_SIZE)).filter(|_| !is_abandoned) {
                Some(left) => room = left,
                None => _ = fs::remove_file(path),
            }
        }
        Ok(())
    }
}

/// Whether it is the user's, and no one else can write to it.
fn is_private(found: &Metadata) -> bool {
    found.uid() == geteuid().as_raw() && found.mode() & 0o022 == 0
}
