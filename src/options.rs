//! The choices that shape a compilation. The command line's flags are derived from these.

use std::path::PathBuf;

use clap::{Args, ValueEnum, ValueHint};

use crate::target::Target;

/// How to compile a program. The default optimises for the host, with no debug information.
#[derive(Args, Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The language of the source [default: told from its first form]
    #[arg(long = "lang", value_name = "LANGUAGE")]
    pub language: Option<Language>,
    /// Optimise (-O1) or not (-O0)
    #[arg(short = 'O', value_name = "LEVEL", default_value = "1", action = clap::ArgAction::Set)]
    #[arg(value_parser = optimization_level)]
    pub optimize: bool,
    /// Add lines, variables and unwind tables for debuggers
    #[arg(short = 'g')]
    pub debug: bool,
    /// The machine to compile for
    #[arg(long, default_value_t = Target::HOST)]
    pub target: Target,
    /// Let the allocator use only N registers, to see it spill
    #[arg(long, value_name = "N")]
    pub registers: Option<usize>,
    /// Only warn of a Scheme name that is not bound, and fail if it is reached
    #[arg(long)]
    pub allow_unbound: bool,
    /// Read Scheme as if each file began with #!fold-case
    #[arg(long)]
    pub fold_case: bool,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            language: None,
            optimize: true,
            debug: false,
            target: Target::HOST,
            registers: None,
            allow_unbound: false,
            fold_case: false,
        }
    }
}

/// The part of a stage to show. The default is every function with code of the user's, and of a
/// large graph the part that runs most.
#[derive(Args, Clone, Debug, Default)]
#[non_exhaustive]
pub struct Selection {
    /// Show only the procedures with this name, the library's included
    #[arg(long, value_name = "NAME", allow_hyphen_values = true)]
    pub function: Option<String>,
    /// In a graph, show only what is around this variable
    #[arg(long, value_name = "NAME", allow_hyphen_values = true)]
    pub variable: Option<String>,
    /// In a graph, show only the loop that begins at this block, such as b4
    #[arg(long = "loop", value_name = "BLOCK")]
    pub in_loop: Option<String>,
    /// In a graph, leave nothing out, however large it is
    #[arg(long)]
    pub whole: bool,
}

fn optimization_level(level: &str) -> Result<bool, &'static str> {
    match level {
        "0" => Ok(false),
        "1" => Ok(true),
        _ => Err("the levels are -O0 and -O1"),
    }
}

/// What a program that calls C is linked with, besides libc and libm. Any other ignores it.
#[derive(Args, Clone, Debug, Default)]
#[non_exhaustive]
pub struct Libraries {
    /// Link with the C library libNAME
    #[arg(short = 'l', value_name = "NAME", value_parser = clap::builder::NonEmptyStringValueParser::new())]
    pub names: Vec<String>,
    /// Look in DIR too for C libraries
    #[arg(id = "library_folders", short = 'L', value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub folders: Vec<PathBuf>,
    /// Link with an object file, an archive, a shared library or a file of C
    #[arg(long = "link", value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub files: Vec<PathBuf>,
    /// Put libc and the libraries in the executable
    #[arg(long = "static")]
    pub is_static: bool,
    /// The C compiler that links [default: cc]
    #[arg(long = "cc", value_name = "PATH", value_hint = ValueHint::ExecutablePath)]
    pub compiler: Option<PathBuf>,
}

/// What a source file is written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
#[non_exhaustive]
pub enum Language {
    /// Closures, pairs and vectors, with errors as values
    Exprs,
    /// First-order procedures over 64-bit integers
    Values,
    /// R7RS-small
    Scheme,
    /// The text that `dump ssa` prints
    Ir,
}

/// A form of the program that can be shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
#[non_exhaustive]
pub enum Stage {
    /// The core tree, with names resolved and derived forms expanded
    Core,
    /// First-order functions, and what each captures
    Closures,
    /// The SSA graph as it is first built
    Ssa,
    /// The SSA graph after the optimiser
    Optimized,
    /// The control-flow graph after the optimiser, as Graphviz DOT
    Cfg,
    /// Machine instructions, and the variables that are live at each
    Liveness,
    /// The conflict graph coloured by register, as Graphviz DOT
    Conflicts,
    /// The register or frame slot of each variable
    Allocation,
    /// The machine code
    Asm,
    /// The program after its macros are expanded, as Scheme
    Expanded,
}
