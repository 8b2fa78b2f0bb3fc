//! The pipeline: every pass of the compiler, in order.
//!
//! Each method runs the one before it and then its own passes, so the file reads from source text
//! at the top to an executable at the bottom. The module that a pass names is where to go next.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use exprsc_ir as ir;

use crate::core::Dialect;
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::error::Error;
use crate::limits::MAX_SOURCE_BYTES;
use crate::lower::Naming;
use crate::options::{Language, Libraries, Options};
use crate::reader::{Notation, Syntax};
use crate::source::{self, Sources};
use crate::timings::Timings;
use crate::{bytecode, closure, core, elf, front, link, lower, reader, target};

/// One program on its way through the compiler.
pub struct Compilation {
    options: Options,
    language: Language,
    /// Where the other files of a Scheme program are sought.
    folders: Vec<PathBuf>,
    /// The paths that the latest run has tried in them.
    sought: Vec<PathBuf>,
    libraries: Libraries,
    /// Where the latest object needs C.
    needs: link::Needs,
    /// The paths that the latest link has depended on, if they are known.
    linked: Option<Vec<PathBuf>>,
    sources: Sources,
    diagnostics: Diagnostics,
    timings: Timings,
}

impl Compilation {
    /// Takes the bytes of a source file, and the name that messages should give it.
    pub fn new(name: &str, bytes: Vec<u8>, options: Options) -> Result<Compilation, Error> {
        let counts = options.target.register_counts();
        if options.registers.is_some_and(|count| !counts.contains(&count)) {
            return Err(Error::Registers(counts));
        }
        if bytes.len() > MAX_SOURCE_BYTES {
            return Err(Error::TooLarge);
        }
        let (mut sources, mut timings) = (Sources::default(), Timings::default());
        let file = timings.time("decode", || sources.add(name, source::decode(bytes)));
        let language = match options.language {
            Some(language) => language,
            None if ir::text::is_ir(&file.text) => Language::Ir,
            None if reader::is_scheme(file) => Language::Scheme,
            None => Language::Exprs,
        };
        let (folders, sought, diagnostics) = Default::default();
        let (libraries, needs, linked) =
            (Libraries::default(), Default::default(), Some(Vec::new()));
        Ok(Compilation {
            options,
            language,
            folders,
            sought,
            libraries,
            needs,
            linked,
            sources,
            diagnostics,
            timings,
        })
    }

    /// Lets a Scheme program include files and import libraries from `folders`, which are searched
    /// in order. Until then, a compilation reads no file.
    pub fn search(&mut self, folders: impl IntoIterator<Item = PathBuf>) {
        self.folders.extend(folders);
    }

    /// Says what to link the program with if it calls C.
    pub fn link_with(&mut self, libraries: Libraries) {
        self.libraries = libraries;
    }

    /// Text to nested data, and that to the core tree.
    pub(crate) fn translated(&mut self) -> Result<core::Program, Error> {
        let Compilation { options, folders, sought, sources, diagnostics, timings, .. } = self;
        *diagnostics = Diagnostics::default();
        sources.keep_main();
        let dialect = match self.language {
            Language::Exprs => Dialect::Exprs,
            Language::Values => Dialect::Values,
            Language::Scheme => {
                let disk = Rc::new(front::scheme::Disk::new(folders));
                let translate = || front::scheme::translate(&disk, *options, sources, diagnostics);
                let program = timings.time("translate", translate);
                *sought = disk.sought();
                return program.ok_or(Error::Rejected);
            }
            Language::Ir => return Err(Error::NoTree),
        };
        let (file, mut syntax) = (sources.main(), Syntax::default());
        let whole = 0..file.text.len();
        let read = || reader::read(file, whole, Notation::Exprs, sources, &mut syntax, diagnostics);
        let items = timings.time("read", read).ok_or(Error::Rejected)?;
        let translate = || front::translate(dialect, &items, &syntax, sources, diagnostics);
        timings.time("translate", translate).ok_or(Error::Rejected)
    }

    /// Puts definitions in order, and removes aliases.
    pub(crate) fn simplified(&mut self) -> Result<core::Program, Error> {
        let mut program = self.translated()?;
        self.timings.time("simplify", || core::simplify(&mut program, self.options.optimize));
        Ok(program)
    }

    /// Turns nested lambdas into functions with explicit closures.
    pub(crate) fn closed(&mut self) -> Result<closure::Program, Error> {
        let program = self.simplified()?;
        Ok(self.timings.time("convert closures", || closure::convert(program)))
    }

    /// The program as a control-flow graph in SSA form, with every check a branch.
    pub fn ssa(&mut self) -> Result<ir::Program, Error> {
        self.lowered(Naming::All)
    }

    fn lowered(&mut self, naming: Naming) -> Result<ir::Program, Error> {
        if self.language == Language::Ir {
            return self.parsed();
        }
        let program = self.closed()?;
        Ok(self.timings.time("lower to SSA", || lower::lower(&program, &self.sources, naming)))
    }

    /// The graph after the optimiser, or as it was if the options turn that off.
    pub fn optimized(&mut self) -> Result<ir::Program, Error> {
        self.optimized_with(Naming::All)
    }

    fn optimized_with(&mut self, naming: Naming) -> Result<ir::Program, Error> {
        let program = self.lowered(naming)?;
        Ok(self.optimize(program, &mut |_, _| {}))
    }

    /// Shows `watch` the program after each pass.
    pub(crate) fn optimize(
        &mut self,
        mut program: ir::Program,
        watch: &mut dyn FnMut(&'static str, &ir::Program),
    ) -> ir::Program {
        if self.options.optimize {
            let mut parts = Vec::new();
            let mut report = |name, time, program: &ir::Program| {
                parts.push((name, time));
                watch(name, program);
            };
            self.timings.time("optimise", || ir::optimize_watched(&mut program, &mut report));
            self.timings.divide(&parts);
        } else {
            self.timings.time("shorten lives", || ir::shorten_lives(&mut program));
            watch("shorten lives", &program);
        }
        program
    }

    /// The `.xbc` file, whatever the target. This is the whole of the portable back end.
    pub fn bytecode(&mut self) -> Result<Vec<u8>, Error> {
        let program = self.optimized_with(Naming::None)?;
        self.refuse_c(&program)?;
        let generate = || bytecode::generate(&program, &self.sources);
        let module = self.timings.time("generate bytecode", generate);
        Ok(self.timings.time("write bytecode", || module.to_file()))
    }

    /// Selects instructions, allocates registers and encodes, and writes the ELF object file.
    pub fn object(&mut self) -> Result<Vec<u8>, Error> {
        let naming = if self.options.debug { Naming::User } else { Naming::None };
        let (options, program) = (self.target_options()?, self.optimized_with(naming)?);
        self.needs = link::Needs::of(&program);
        let module = self.timings.time("generate code", || target::generate(&program, options));
        self.timings.divide(&module.timings);
        let directory = std::env::current_dir().unwrap_or_default();
        let debug = self.options.debug.then_some(&*directory);
        let write = || elf::write(&program, &module, &self.sources, debug);
        self.timings.time("write object", write).map_err(Error::output)
    }

    /// Links an [`object`](Self::object) with the runtime, by `linker` or else the target's `ld`.
    /// If the program calls C, the C compiler runs that, and adds libc.
    pub fn link(
        &mut self,
        object: &[u8],
        linker: Option<&Path>,
        output: &Path,
    ) -> Result<(), Error> {
        let architecture = self.target_options()?.processor.architecture;
        if self.needs.has_calls() {
            let (debug, libraries) = (self.options.debug, &self.libraries);
            let job = link::c::Job { object, architecture, debug, libraries, linker, output };
            self.linked = self.timings.time("link", || job.link()).map_err(|failure| {
                self.needs.explain(failure).map_or_else(Error::output, |error| self.reject(error))
            })?;
            return Ok(());
        }
        let link = || link::link(object, architecture, self.options.debug, linker, output);
        self.timings.time("link", link).map_err(|error| match error.is_for_want_of_linker() {
            true => Error::NoLinker(error.to_string()),
            false => Error::output(error),
        })
    }
}

impl Compilation {
    /// Runs only the passes that can reject the program.
    pub fn check(&mut self) -> Result<(), Error> {
        match self.language {
            // Whether a call to C is left for bytecode to refuse is known only at the end.
            Language::Scheme | Language::Ir if self.options.target.processor().is_none() => {
                let program = self.optimized_with(Naming::None)?;
                self.refuse_c(&program)
            }
            Language::Ir => self.parsed().map(drop),
            _ => self.translated().map(drop),
        }
    }

    /// The errors and warnings of the latest run, drawn for a terminal. It is empty if none.
    pub fn diagnostics(&self, colour: bool) -> String {
        self.diagnostics.render(&self.sources, colour)
    }

    /// The names of the files beside the main one that the latest run has read.
    pub fn other_files(&self) -> impl Iterator<Item = &str> {
        self.sources.names().skip(1)
    }

    /// Every path that the latest run has read or looked for, whether or not a file was there.
    pub fn sought_files(&self) -> impl Iterator<Item = &Path> {
        self.sought.iter().map(PathBuf::as_path)
    }

    /// Every path that the latest link with C has read or looked for. They are not known if it has
    /// compiled C, which may have included any file.
    pub fn linked_files(&self) -> Option<&[PathBuf]> {
        self.linked.as_deref()
    }

    /// The time of every pass that has run.
    pub fn timings(&self) -> &Timings {
        &self.timings
    }

    pub(crate) fn options(&self) -> Options {
        self.options
    }

    pub(crate) fn sources(&self) -> &Sources {
        &self.sources
    }

    pub(crate) fn target_options(&self) -> Result<target::Options, Error> {
        let processor = self.options.target.processor().ok_or(Error::NotNative)?;
        Ok(target::Options { processor, registers: self.options.registers })
    }

    /// Rejects a program that cannot be bytecode.
    pub(crate) fn refuse_c(&mut self, program: &ir::Program) -> Result<(), Error> {
        link::Needs::of(program).bytecode_refusal().map_or(Ok(()), |error| Err(self.reject(error)))
    }

    fn reject(&mut self, error: Diagnostic) -> Error {
        self.diagnostics.report(error);
        Error::Rejected
    }

    /// IR text joins the pipeline here, once it is verified.
    fn parsed(&mut self) -> Result<ir::Program, Error> {
        let Compilation { sources, diagnostics, timings, .. } = self;
        *diagnostics = Diagnostics::default();
        let mut reject = |span, message| {
            diagnostics.report(Diagnostic::error(span, message));
            Error::Rejected
        };
        let program = timings.time("parse", || ir::text::parse(&sources.main().text));
        let program = program.map_err(|error| reject(error.span, error.message))?;
        let verdict = timings.time("verify", || ir::verify(&program));
        verdict.map_err(|error| reject(error.span, error.message))?;
        Ok(program)
    }
}
