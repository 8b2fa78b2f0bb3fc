//! The commands and their flags. The comments here are the text of `--help`.

use std::env;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::{Args, Parser, Subcommand, ValueHint};
use exprsc::{Libraries, Options, Selection, Stage};

const USAGE: &str = "exprsc <COMMAND>\n       exprsc [OPTIONS] <FILE> [ARGS]...";

const EXAMPLES: &str = "\
Examples:
  exprsc run queens.exprs                  compile and run
  exprsc tool.scm -n 3 input.txt           run a script, which gets every later word
  exprsc repl                              evaluate Scheme at a prompt
  exprsc build queens.exprs -o queens      make a static executable
  echo '(module (* 6 7))' | exprsc run     read the program from a pipe
  exprsc run tool.scm -I lib input.txt     run Scheme, with libraries and arguments
  exprsc check queens.exprs                only look for mistakes
  exprsc explore queens.exprs              see every stage, in queens.html
  exprsc dump asm queens.exprs             see the machine code
  exprsc dump cfg queens.exprs | dot -Tsvg -o cfg.svg

Exit status: 0 done; 1 the program was rejected, or a file or the linker failed; 2 bad usage.";

const BUILD_EXAMPLES: &str = "\
Examples:
  exprsc build queens.exprs -o queens      make a static executable
  exprsc build -O0 -g queens.exprs         make a.out, for a debugger
  exprsc build --target bytecode -c a.scm  make a.xbc, for `exprsc run` on any machine
  exprsc build query.scm -l sqlite3        make a.out from Scheme that calls a C library
  exprsc build --lang values fact.values   compile a Values program";

const DUMP_EXAMPLES: &str = "\
Examples:
  exprsc dump ssa queens.exprs -o queens.ir
  exprsc dump asm queens.exprs --function solve
  exprsc dump cfg queens.exprs --loop b24 | dot -Tsvg -o loop.svg
  exprsc dump conflicts queens.exprs --variable left | dot -Tsvg -o left.svg
  exprsc dump conflicts queens.exprs --registers 4 | dot -Tsvg -o conflicts.svg";

const EXPLORE_EXAMPLES: &str = "\
Examples:
  exprsc explore queens.exprs              write queens.html, to open in a browser
  exprsc explore queens.exprs --registers 4 -o spills.html";

/// Compiles small functional languages to static Linux executables, and shows every step
#[derive(Parser)]
#[command(name = "exprsc", version, after_help = EXAMPLES, args_override_self = true)]
#[command(override_usage = USAGE)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    pub(crate) command: Command,
}

impl Arguments {
    /// The arguments of this process. On bad usage or a call for help, it says so and exits.
    pub(crate) fn of_process() -> Arguments {
        let first = env::args_os().nth(1).unwrap_or_default();
        let first = first.to_string_lossy();
        let is_own = ["", "help", "-h", "--help", "-V", "--version"].contains(&&*first);
        if !is_own
            && !Command::has_subcommand(&first)
            && let Some(command) = Script::parse().into_command()
        {
            return Arguments { command };
        }
        Arguments::parse()
    }
}

/// Runs FILE, and hands it every later word
#[derive(Parser)]
#[command(name = "exprsc", args_override_self = true)]
struct Script {
    #[command(flatten)]
    flags: Flags,
    #[command(flatten)]
    linker: Linker,
    /// The source, and the program's own arguments
    #[arg(required = true, trailing_var_arg = true, value_name = "FILE")]
    words: Vec<OsString>,
}

impl Script {
    /// There is none if the word in place of a file is more likely a mistyped command.
    fn into_command(self) -> Option<Command> {
        let (file, arguments) = self.words.split_first()?;
        let is_word = file.as_encoded_bytes().iter().all(u8::is_ascii_alphabetic);
        (!is_word || Path::new(file).is_file()).then(|| Command::Run {
            job: Job { file: Some(file.into()), flags: self.flags },
            linker: self.linker,
            words: Vec::new(),
            arguments: arguments.to_vec(),
        })
    }
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Compile a program to a static executable, or to bytecode
    #[command(after_help = BUILD_EXAMPLES)]
    Build {
        #[command(flatten)]
        job: Job,
        /// Where to write it [default: a.out, or with -c the source's name and .o or .xbc]
        #[arg(short, long, value_name = "OUT")]
        output: Option<PathBuf>,
        /// Stop at the ELF object file
        #[arg(short = 'c')]
        object_only: bool,
        #[command(flatten)]
        linker: Linker,
    },
    /// Compile a program and run it, or run a bytecode file, ending with its status
    Run {
        #[command(flatten)]
        job: Job,
        #[command(flatten)]
        linker: Linker,
        /// The program's own arguments
        #[arg(value_name = "WORDS", allow_negative_numbers = true)]
        words: Vec<OsString>,
        /// More of them, which may look like flags
        #[arg(last = true, value_name = "ARGS")]
        arguments: Vec<OsString>,
    },
    /// Evaluate Scheme at a prompt, or from a pipe
    Repl {
        #[command(flatten)]
        session: Session,
    },
    /// Report a program's errors and warnings, and write nothing
    Check {
        #[command(flatten)]
        job: Job,
    },
    /// Show a program at one stage of compilation
    #[command(after_help = DUMP_EXAMPLES)]
    Dump {
        /// What to show
        stage: Stage,
        #[command(flatten)]
        job: Job,
        #[command(flatten)]
        selection: Selection,
        /// Where to write it [default: standard output]
        #[arg(short, long, value_name = "OUT")]
        output: Option<PathBuf>,
    },
    /// Write a web page that links a program's source to every stage of its compilation
    #[command(after_help = EXPLORE_EXAMPLES)]
    Explore {
        #[command(flatten)]
        job: Job,
        /// Where to write it [default: the source's name and .html]
        #[arg(short, long, value_name = "OUT")]
        output: Option<PathBuf>,
    },
    /// Print a script that completes these commands in a shell
    #[command(after_help = "Example:\n  source <(exprsc completions bash)")]
    Completions {
        /// The shell to write it for
        shell: clap_complete::Shell,
    },
}

/// What to compile, and how.
#[derive(Args)]
pub(crate) struct Job {
    /// The source, or - for standard input [default: main.exprs or main.scm, else piped standard input]
    #[arg(value_hint = ValueHint::FilePath)]
    pub(crate) file: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) flags: Flags,
}

impl Job {
    /// Where the program's other files are sought. A script is often a link in a folder of
    /// commands, so the folder of what it leads to comes last.
    pub(crate) fn searched_folders(&self) -> Vec<PathBuf> {
        let file = self.file.as_deref().unwrap_or(Path::new(""));
        let folder = |file: &Path| file.parent().unwrap_or(Path::new("")).to_owned();
        let target = file.is_symlink().then(|| file.canonicalize().ok()).flatten();
        let behind_link = target.filter(|target| target.is_file()).as_deref().map(folder);
        [folder(file)].into_iter().chain(self.flags.folders.clone()).chain(behind_link).collect()
    }
}

/// What a REPL starts with.
#[derive(Args)]
pub(crate) struct Session {
    /// A Scheme file to load first
    #[arg(value_hint = ValueHint::FilePath)]
    pub(crate) file: Option<PathBuf>,
    /// Look in DIR too for libraries and included files
    #[arg(short = 'I', value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub(crate) folders: Vec<PathBuf>,
    /// Optimise the evaluator (-O1), or build it sooner (-O0)
    #[arg(short = 'O', value_name = "LEVEL", default_value = "1", value_parser = ["0", "1"])]
    pub(crate) level: String,
    #[command(flatten)]
    pub(crate) linker: Linker,
    /// Be the line editor of the session at the other end of this socket
    #[arg(long, hide = true, value_name = "DESCRIPTOR")]
    pub(crate) edit_for: Option<u16>,
}

/// How to compile.
#[derive(Args)]
pub(crate) struct Flags {
    #[command(flatten)]
    pub(crate) options: Options,
    /// Look in DIR too for Scheme's libraries and included files
    #[arg(short = 'I', value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub(crate) folders: Vec<PathBuf>,
    /// Print the time of each pass to standard error
    #[arg(long)]
    pub(crate) timings: bool,
    #[command(flatten)]
    pub(crate) libraries: Libraries,
}

#[derive(Args)]
pub(crate) struct Linker {
    /// The linker to run [default: ld]
    #[arg(long = "linker", value_name = "PATH", value_hint = ValueHint::ExecutablePath)]
    pub(crate) path: Option<PathBuf>,
}
