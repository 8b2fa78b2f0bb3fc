//! Builds a program in one of several modes, and runs it twice: as usual, and with a collection at
//! every allocation.

use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, ExitStatus};
use std::time::{Duration, Instant};

use exprsc::{Compilation, Options, Stage, Target};

use super::{Backtrace, Outcome, evaluation};

/// A way to build and run a program.
pub struct Mode {
    pub(super) name: &'static str,
    target: Target,
    /// The command that runs what is built, unless the host can.
    emulator: Option<&'static str>,
    optimize: bool,
    registers: Option<usize>,
    /// Whether the program is printed as IR, and compiled from that text.
    through_text: bool,
    /// Makes the program into one that does the same in another way.
    rewrite: Option<fn(&str) -> String>,
}

const HOST: Mode = Mode {
    name: "-O1",
    target: Target::HOST,
    emulator: None,
    optimize: true,
    registers: None,
    through_text: false,
    rewrite: None,
};

/// The modes that need only `ld`.
pub static NATIVE: &[Mode] = &[
    Mode { name: "-O0", optimize: false, ..HOST },
    Mode {
        name: "-O0 --registers 4, through IR text",
        optimize: false,
        registers: Some(4),
        through_text: true,
        ..HOST
    },
    HOST,
    Mode { name: "-O1 --registers 4", registers: Some(4), ..HOST },
];

/// The modes that run a Scheme program, or parts of it, through `eval`.
pub static EVALUATING: &[Mode] = &[
    Mode { name: "-O0, evaluated", optimize: false, rewrite: Some(evaluation::whole), ..HOST },
    Mode { name: "-O1, even forms evaluated", rewrite: Some(evaluation::alternate::<0>), ..HOST },
    Mode { name: "-O1, odd forms evaluated", rewrite: Some(evaluation::alternate::<1>), ..HOST },
];

/// The modes of the bytecode target, whose files the command `machine` runs.
pub const fn bytecode(machine: &'static str) -> [Mode; 2] {
    let mode = Mode { target: Target::Bytecode, emulator: Some(machine), ..HOST };
    [Mode { name: "bytecode -O0", optimize: false, ..mode }, Mode { name: "bytecode -O1", ..mode }]
}

const QEMU: Mode = Mode { target: Target::Aarch64, emulator: Some("qemu-aarch64"), ..HOST };

/// The modes that need `qemu-aarch64` and AArch64's linker.
pub static AARCH64: &[Mode] = &[
    Mode { name: "AArch64 -O0 --registers 4", optimize: false, registers: Some(4), ..QEMU },
    Mode { name: "AArch64 -O1", ..QEMU },
];

/// The compiler tells the language from the text.
const FILE: &str = "program";
/// The reference interpreter has already finished, so a run this long is a loop without end.
const PATIENCE: Duration = Duration::from_secs(20);

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// How a run ends, with the calls that it lists if it fails.
type Ending = (Outcome, Option<Backtrace>);

impl Mode {
    pub(super) fn backtrace(source: &str, optimize: bool) -> Option<Backtrace> {
        Mode { optimize, ..HOST }.execute(source).ok()?.1
    }

    /// Compares this mode's backtrace with `plain`, the one at `-O0`, which is found if need be.
    pub(super) fn check_backtrace(
        &self,
        source: &str,
        found: Option<Backtrace>,
        plain: &mut Option<Backtrace>,
    ) -> std::result::Result<(), String> {
        // Another text has other positions.
        let Some(found) = found.filter(|_| !self.through_text && self.rewrite.is_none()) else {
            return Ok(());
        };
        if !self.optimize {
            *plain = Some(found);
            return Ok(());
        }
        *plain = plain.take().or_else(|| Mode::backtrace(source, false));
        match plain {
            Some(plain) if !plain.allows(&found) => Err(format!("{found:?}, not {plain:?}")),
            _ => Ok(()),
        }
    }

    /// How `source` ends, or what kept it from ending as a program may.
    pub(super) fn execute(&self, source: &str) -> std::result::Result<Ending, String> {
        let attempt = || {
            let folder = tempfile::tempdir()?;
            let executable = folder.path().join("program");
            self.build(source, &executable)?;
            let usual = self.run(&executable, false)?;
            match self.run(&executable, true) {
                Ok(stressed) if stressed == usual => Ok(usual),
                other => {
                    Result::Err(format!("{usual:?}, but under collector stress {other:?}").into())
                }
            }
        };
        match std::panic::catch_unwind(attempt) {
            Ok(ended) => ended.map_err(|error| error.to_string()),
            Err(panic) => Err(format!("the compiler panicked: {:?}", panic.downcast::<String>())),
        }
    }

    fn build(&self, source: &str, executable: &Path) -> Result<()> {
        let Mode { target, optimize, registers, .. } = *self;
        let mut options = Options::default();
        (options.target, options.optimize, options.registers) = (target, optimize, registers);
        let source = self.rewrite.map_or_else(|| source.into(), |rewrite| rewrite(source));
        let mut compilation = Compilation::new(FILE, source.into(), options)?;
        if self.through_text {
            let text = compilation.dump(Stage::Ssa, None)?;
            compilation = Compilation::new("program.ir", text.into(), options)?;
        }
        let is_bytecode = target == Target::Bytecode;
        let object = if is_bytecode { compilation.bytecode() } else { compilation.object() };
        let object =
            object.map_err(|error| format!("{error}\n{}", compilation.diagnostics(false)))?;
        if is_bytecode {
            return Ok(fs::write(executable, object)?);
        }
        Ok(compilation.link(&object, None, executable)?)
    }

    fn run(&self, executable: &Path, stress: bool) -> Result<Ending> {
        let [output, errors] = ["out", "err"].map(|name| executable.with_extension(name));
        let mut command = Command::new(self.emulator.map_or(executable, Path::new));
        command.args(self.emulator.map(|_| executable));
        command.stdout(File::create(&output)?).stderr(File::create(&errors)?);
        command.envs(stress.then_some(("EXPRSC_GC_STRESS", "1")));
        let status = wait(&mut command)?;
        let (output, errors) = (fs::read_to_string(output)?, fs::read_to_string(errors)?);
        match (status.code(), position(&errors)) {
            (Some(0), _) if errors.is_empty() => Ok((Outcome::Output(output), None)),
            (Some(code), at @ Some(_)) if output.is_empty() => {
                Ok((Outcome::Failure(code as u8, at), Backtrace::parse(&errors)))
            }
            _ => Err(format!("{status}, output {output:?}, errors {errors:?}").into()),
        }
    }
}

fn wait(command: &mut Command) -> Result<ExitStatus> {
    let (mut child, start) = (command.spawn()?, Instant::now());
    while start.elapsed() < PATIENCE {
        if let Some(status) = child.try_wait()? {
            return Ok(status);
        }
        std::thread::sleep(Duration::from_millis(1));
    }
    child.kill()?;
    child.wait()?;
    Err("it did not end".into())
}

/// The line and column of a message such as `program:3:14: what failed`.
fn position(message: &str) -> Option<(usize, usize)> {
    let mut numbers = message.strip_prefix(FILE)?.split(':').skip(1).map(str::parse);
    Some((numbers.next()?.ok()?, numbers.next()?.ok()?))
}
