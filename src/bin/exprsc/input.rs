//! Finds and reads the source, from a file or from standard input.

use std::fs::{File, Metadata};
use std::io::{self, IsTerminal, Read};
use std::os::fd::AsFd;
use std::path::Path;

use exprsc::MAX_SOURCE_BYTES;

use crate::failure::Failure;

/// When no file is named, the first of these that exists is compiled.
const DEFAULT_FILES: [&str; 2] = ["main.exprs", "main.scm"];

pub(crate) struct Input {
    /// What messages call it.
    pub(crate) name: String,
    pub(crate) bytes: Vec<u8>,
    /// Tells it from any other file, by whatever path that is reached.
    pub(crate) metadata: Metadata,
}

impl Input {
    pub(crate) fn read(file: Option<&Path>) -> Result<Input, Failure> {
        match file.or_else(|| DEFAULT_FILES.map(Path::new).into_iter().find(|path| path.exists())) {
            Some(path) if path == "-" => Input::standard(),
            Some(path) => Input::from_file(path, File::open(path)),
            None if io::stdin().is_terminal() => Err(no_program()),
            None => match Input::standard()? {
                input if input.bytes.is_empty() => Err(no_program()),
                input => Ok(input),
            },
        }
    }

    /// Whether it is meant as a bytecode file. Its name counts too, as damage may leave no trace.
    pub(crate) fn is_bytecode(&self) -> bool {
        exprsc_bytecode::format::resembles(&self.bytes) || self.name.ends_with(".xbc")
    }

    fn standard() -> Result<Input, Failure> {
        let file = io::stdin().as_fd().try_clone_to_owned().map(File::from);
        Input::from_file(Path::new("<stdin>"), file)
    }

    fn from_file(path: &Path, file: io::Result<File>) -> Result<Input, Failure> {
        let read = |file: File| {
            let (metadata, mut bytes) = (file.metadata()?, Vec::new());
            // One byte past the limit is enough to be refused, however long the input goes on.
            (&file).take(MAX_SOURCE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
            // Bytecode can be larger than its source. It is read as far as the file is long.
            if exprsc_bytecode::format::resembles(&bytes) {
                file.take(metadata.len()).read_to_end(&mut bytes)?;
            }
            Ok(Input { name: path.display().to_string(), bytes, metadata })
        };
        file.and_then(read).map_err(|error| Failure::file("read", path, error))
    }
}

fn no_program() -> Failure {
    let names = DEFAULT_FILES.join("` or `");
    Failure::Usage(format!("no program: name a file, pipe one in, or create `{names}` here"))
}
