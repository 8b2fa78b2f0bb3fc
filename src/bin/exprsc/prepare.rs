//! Makes a source ready to run on this machine, by way of the cache.

use std::fs;
use std::path::PathBuf;

use exprsc::{Compilation, Error, Libraries, Options, Target};

use crate::cache::{Built, Key, Observations, Slot};
use crate::failure::{Failure, note, tell};
use crate::launch::{Form, Runnable};
use crate::output::scratch;

/// How to build a program that is to be run. All of it is part of the cache's key.
#[derive(Debug)]
pub(crate) struct Recipe {
    pub(crate) options: Options,
    /// Where its other files are sought.
    pub(crate) folders: Vec<PathBuf>,
    pub(crate) libraries: Libraries,
    pub(crate) linker: Option<PathBuf>,
    /// Whether to report the time of each pass, which takes a real build.
    pub(crate) timings: bool,
}

impl Recipe {
    /// The program of `source`, which messages call `name`. It says what the compiler had to say.
    pub(crate) fn prepare(&self, name: &str, source: &[u8]) -> Result<Runnable, Failure> {
        self.prepare_announcing(name, source, || ())
    }

    /// The same, but it calls `announce` first if it has to build.
    pub(crate) fn prepare_announcing(
        &self,
        name: &str,
        source: &[u8],
        announce: impl FnOnce(),
    ) -> Result<Runnable, Failure> {
        let slot = Key::new(name, self).filter(|_| !self.timings).and_then(Slot::new);
        let built = match slot.as_ref().and_then(|slot| slot.fetch(source)) {
            Some(built) => built,
            None => {
                announce();
                self.build(name, source, slot)?
            }
        };
        tell(built.messages);
        Ok(built.program)
    }

    fn build(&self, name: &str, source: &[u8], slot: Option<Slot>) -> Result<Built, Failure> {
        let mut compilation = Compilation::new(name, source.to_vec(), self.options)?;
        compilation.search(self.folders.clone());
        compilation.link_with(self.libraries.clone());
        // The files are looked at before the build and after it, so a first pass finds out which.
        let keeping = slot.and_then(|slot| {
            compilation.check().ok()?;
            Some((slot, Observations::of(compilation.sought_files())?))
        });
        let mut notes = String::new();
        let program = self.program(&mut compilation, &mut notes);
        let mut messages = compilation.diagnostics(true) + &notes;
        if self.timings {
            messages += &compilation.timings().to_string();
        }
        let built = Built { program: program.inspect_err(|_| tell(&messages))?, messages };
        if let Some((slot, mut files)) = keeping
            && compilation.linked_files().is_some_and(|linked| files.add_linked(linked))
        {
            slot.store(source, &files, compilation.sought_files(), &built);
        }
        Ok(built)
    }

    /// Native code if this machine can link and run that, and else bytecode.
    fn program(
        &self,
        compilation: &mut Compilation,
        notes: &mut String,
    ) -> Result<Runnable, Failure> {
        if self.options.target != Target::Bytecode && cfg!(target_os = "linux") {
            let (object, scratch) = (compilation.object()?, scratch()?);
            let path = scratch.path().join("program");
            match compilation.link(&object, self.linker.as_deref(), &path) {
                Err(Error::NoLinker(why)) => {
                    *notes += &note(format_args!("running as bytecode, which is slower: {why}"));
                }
                linked => {
                    linked?;
                    let bytes = fs::read(&path).map_err(|why| Failure::file("read", &path, why))?;
                    return Ok(Runnable { form: Form::Native, bytes });
                }
            }
        }
        Ok(Runnable { form: Form::Bytecode, bytes: compilation.bytecode()? })
    }
}
