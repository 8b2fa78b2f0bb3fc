//! Links a program that calls C. The C compiler does it, as only that knows how libc is started.

use std::ffi::OsString;
use std::path::{self, Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::{env, fs, io};

use object::Architecture;

use super::{LinkError, archive, is_this_machine, name, symbols, write_inputs};
use crate::options::Libraries;

/// The code has absolute addresses.
const OPTIONS: [&str; 2] = ["-no-pie", "-Wl,--gc-sections,--build-id=none,-z,noexecstack,--trace"];

/// What comes before the name of a missing library, from GNU ld and gold, from lld and from mold.
const NO_LIBRARY: [&str; 3] =
    ["cannot find -l", "unable to find library -l", "library not found: "];
/// The same for a symbol.
const NO_SYMBOL: [&str; 3] =
    ["undefined reference to `", "undefined reference to '", "undefined symbol: "];

/// One link of a program that calls C.
pub(crate) struct Job<'a> {
    pub object: &'a [u8],
    pub architecture: Architecture,
    pub debug: bool,
    pub libraries: &'a Libraries,
    /// The linker that the C compiler is to run, if not its own.
    pub linker: Option<&'a Path>,
    pub output: &'a Path,
}

/// Why such a link has failed.
pub(crate) enum Failure {
    /// The C compiler, and the package that has it unless the user chose it.
    NoCompiler(PathBuf, Option<String>),
    NoFile(PathBuf, io::Error),
    /// A name given with `-l`, and the symbols that are missing without it.
    NoLibrary(String, Vec<String>),
    /// The symbols that nothing defines, and all that the linker has said.
    NoSymbols(Vec<String>, LinkError),
    Other(LinkError),
}

impl Job<'_> {
    /// Gives the paths that the executable depends on, some of which may have no file. There are
    /// none if they are not all known, as when C has been compiled on the way.
    pub fn link(&self) -> Result<Option<Vec<PathBuf>>, Failure> {
        let Libraries { files, names, .. } = self.libraries;
        for file in files {
            fs::File::open(file).map_err(|cause| Failure::NoFile(file.clone(), cause))?;
        }
        let folder = tempfile::tempdir().map_err(|cause| Failure::Other(LinkError::Io(cause)))?;
        let inputs = self.write_inputs(folder.path()).map_err(Failure::Other)?;
        let ran = self.run(&inputs, names)?;
        if ran.status.success() && fs::metadata(self.output).is_ok_and(|file| file.len() > 0) {
            return Ok(self.dependencies(&ran, folder.path()));
        }
        let absent = names_after(&NO_LIBRARY, &ran);
        if let Some(library) = names.iter().find(|name| absent.contains(name)) {
            let present: Vec<_> = names.iter().filter(|it| !absent.contains(it)).cloned().collect();
            let needed = names_after(&NO_SYMBOL, &self.run(&inputs, &present)?);
            return Err(Failure::NoLibrary(library.clone(), needed));
        }
        let message = String::from_utf8_lossy(&ran.stderr).trim_end().to_owned();
        let said =
            LinkError::LinkerFailed { linker: self.compiler().0, status: ran.status, message };
        Err(Failure::NoSymbols(names_after(&NO_SYMBOL, &ran), said))
    }

    /// Gives the words that name them to the C compiler.
    fn write_inputs(&self, folder: &Path) -> Result<Vec<OsString>, LinkError> {
        let mut runtime = archive::members(self.architecture, self.object)
            .ok_or(LinkError::NoRuntime(self.architecture))?;
        let hosted = symbols::yielding_to_libc(runtime[0]);
        runtime[0] = &hosted;
        let inputs = write_inputs(folder, self.object, &runtime).map_err(LinkError::Io)?;
        let mut words: Vec<OsString> = inputs.into_iter().map(Into::into).collect();
        // A C compiler takes no path for its linker, only a folder to find `ld` in.
        if let Some(linker) = self.linker {
            let missing =
                |cause| LinkError::LinkerMissing { linker: linker.into(), package: None, cause };
            let found = locate(linker).map_err(missing)?;
            std::os::unix::fs::symlink(found, folder.join("ld")).map_err(LinkError::Io)?;
            words.extend(["-B".into(), folder.into()]);
        }
        Ok(words)
    }

    fn run(&self, inputs: &[OsString], names: &[String]) -> Result<Output, Failure> {
        let (compiler, package) = self.compiler();
        let mut command = Command::new(&compiler);
        command.args(OPTIONS).args(if self.debug { ["-O0", "-g"] } else { ["-O2", "-Wl,-S"] });
        command.args(self.libraries.is_static.then_some("-static"));
        command.arg("-o").arg(self.output).args(inputs);
        for folder in &self.libraries.folders {
            command.arg("-L").arg(absolute(folder));
        }
        for folder in self.shared_folders() {
            command.args(["-Xlinker", "-rpath", "-Xlinker"]).arg(folder);
        }
        // In a group, their order is of no account.
        command.arg("-Wl,--start-group").args(self.libraries.files.iter().map(|it| absolute(it)));
        command.args(names.iter().map(|name| format!("-l{name}")));
        command.args(["-Wl,--as-needed", "-lm", "-Wl,--end-group"]);
        command.env("LC_ALL", "C").stdin(Stdio::null()).output().map_err(|cause| {
            match cause.kind() {
                io::ErrorKind::NotFound => Failure::NoCompiler(compiler, package),
                _ => Failure::Other(LinkError::LinkerMissing { linker: compiler, package, cause }),
            }
        })
    }

    /// The command, and the package that has it unless the user chose it.
    fn compiler(&self) -> (PathBuf, Option<String>) {
        let name = name(self.architecture);
        match &self.libraries.compiler {
            Some(chosen) => (chosen.clone(), None),
            None if is_this_machine(self.architecture) => ("cc".into(), Some("gcc".into())),
            None => {
                let package = format!("gcc-{}-linux-gnu", name.replace('_', "-"));
                (format!("{name}-linux-gnu-gcc").into(), Some(package))
            }
        }
    }

    /// Where the executable must look for the shared libraries that the user has pointed to.
    fn shared_folders(&self) -> Vec<PathBuf> {
        let is_shared = |path: &PathBuf| {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            !self.libraries.is_static && path.is_file() && (name + ".").contains(".so.")
        };
        let named = self.libraries.files.iter().map(|file| absolute(file));
        let shared = named.chain(self.candidates()).filter(is_shared);
        shared.filter_map(|file| Some(file.parent()?.to_owned())).collect()
    }

    /// Where each `-l` is sought among the user's folders.
    fn candidates(&self) -> Vec<PathBuf> {
        let Libraries { folders, names, .. } = self.libraries;
        let files = |name: &String| match name.strip_prefix(':') {
            Some(file) => vec![file.to_owned()],
            None => vec![format!("lib{name}.so"), format!("lib{name}.a")],
        };
        let within = |file: String| folders.iter().map(move |folder| absolute(folder).join(&file));
        names.iter().flat_map(files).flat_map(within).collect()
    }

    /// The linker has listed what it read, a member of an archive as `archive(member)`.
    fn dependencies(&self, ran: &Output, own: &Path) -> Option<Vec<PathBuf>> {
        let mut paths = self.candidates();
        for line in str::from_utf8(&ran.stdout).ok()?.lines() {
            let archive = line.strip_suffix(')').and_then(|it| it.rsplit_once('('));
            let path = Path::new(archive.map_or(line, |(archive, _)| archive));
            if !path.starts_with(own) {
                paths.push(path.is_file().then(|| path.to_owned())?);
            }
        }
        paths.sort();
        paths.dedup();
        Some(paths)
    }
}

/// The word after each of the `openings` in what the linker has said.
fn names_after(openings: &[&str], ran: &Output) -> Vec<String> {
    let name = |line: &str| {
        let (_, rest) = openings.iter().find_map(|opening| line.split_once(opening))?;
        Some(rest.split(['\'']).next()?.split(": ").next()?.to_owned())
    };
    String::from_utf8_lossy(&ran.stderr).lines().filter_map(name).collect()
}

fn absolute(path: &Path) -> PathBuf {
    path::absolute(path).unwrap_or_else(|_| path.to_owned())
}

/// The file that `command` would run.
fn locate(command: &Path) -> io::Result<PathBuf> {
    let folders = match command.components().count() {
        1 => env::var_os("PATH").unwrap_or_default(),
        _ => ".".into(),
    };
    let found = env::split_paths(&folders).map(|it| it.join(command)).find(|it| it.is_file());
    found.map(|it| absolute(&it)).ok_or(io::ErrorKind::NotFound.into())
}
