//! Builds a program in one of several modes, runs it, and reports how it ended.

use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, ExitStatus};
use std::time::{Duration, Instant};

use exprsc::{Compilation, Options, Stage, Target};

use super::Outcome;

/// A way to build and run a program.
pub struct Mode {
    pub(super) name: &'static str,
    /// Another target than the host, and the emulator that runs its programs.
    emulated: Option<(Target, &'static str)>,
    optimize: bool,
    registers: Option<usize>,
    /// Whether the collector runs at every allocation.
    stress: bool,
    /// A stage at which the program is printed as IR, and compiled again from that text.
    detour: Option<Stage>,
}

const PLAIN: Mode = Mode {
    name: "-O1",
    emulated: None,
    optimize: true,
    registers: None,
    stress: false,
    detour: None,
};

/// The modes that need only `ld`.
pub static NATIVE: &[Mode] = &[
    Mode { name: "-O0", optimize: false, ..PLAIN },
    PLAIN,
    Mode { name: "--registers 4, collector stress", registers: Some(4), stress: true, ..PLAIN },
    Mode { name: "-O0, collector stress", optimize: false, stress: true, ..PLAIN },
    Mode {
        name: "from `dump optimized`, collector stress",
        detour: Some(Stage::Optimized),
        stress: true,
        ..PLAIN
    },
];

const QEMU: Mode = Mode { emulated: Some((Target::Aarch64, "qemu-aarch64")), ..PLAIN };

/// The modes that need `qemu-aarch64` and AArch64's linker.
pub static AARCH64: &[Mode] = &[
    Mode { name: "AArch64 -O0", optimize: false, ..QEMU },
    Mode { name: "AArch64 -O1", ..QEMU },
    Mode {
        name: "AArch64 --registers 4, collector stress",
        registers: Some(4),
        stress: true,
        ..QEMU
    },
];

const FILE: &str = "program.exprs";
/// The reference interpreter has already finished, so a run this long is a loop without end.
const PATIENCE: Duration = Duration::from_secs(5);

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

impl Mode {
    /// How `source` ends, or what kept it from ending as a program may.
    pub(super) fn execute(&self, source: &str) -> std::result::Result<Outcome, String> {
        let attempt = || {
            let folder = tempfile::tempdir()?;
            let executable = folder.path().join("program");
            self.build(source, &executable)?;
            self.run(&executable)
        };
        match std::panic::catch_unwind(attempt) {
            Ok(ended) => ended.map_err(|error| error.to_string()),
            Err(panic) => Err(format!("the compiler panicked: {:?}", panic.downcast::<String>())),
        }
    }

    fn build(&self, source: &str, executable: &Path) -> Result<()> {
        let Mode { optimize, registers, .. } = *self;
        let target = self.emulated.map_or(Options::default().target, |(target, _)| target);
        let options = Options { target, optimize, registers, ..Options::default() };
        let mut compilation = Compilation::new(FILE, source.into(), options)?;
        if let Some(stage) = self.detour {
            let text = compilation.dump(stage, None)?;
            compilation = Compilation::new("program.ir", text.into(), options)?;
        }
        let object = compilation.object();
        let object =
            object.map_err(|error| format!("{error}\n{}", compilation.diagnostics(false)))?;
        Ok(compilation.link(&object, None, executable)?)
    }

    fn run(&self, executable: &Path) -> Result<Outcome> {
        let [output, errors] = ["out", "err"].map(|name| executable.with_extension(name));
        let mut command = Command::new(self.emulated.map_or(executable, |(_, name)| name.as_ref()));
        command.args(self.emulated.map(|_| executable));
        command.stdout(File::create(&output)?).stderr(File::create(&errors)?);
        command.envs(self.stress.then_some(("EXPRSC_GC_STRESS", "1")));
        let status = wait(&mut command)?;
        let (output, errors) = (fs::read_to_string(output)?, fs::read_to_string(errors)?);
        match (status.code(), position(&errors)) {
            (Some(0), _) if errors.is_empty() => Ok(Outcome::Output(output)),
            (Some(code), at @ Some(_)) if output.is_empty() => Ok(Outcome::Failure(code as u8, at)),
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

/// The line and column of a message such as `program.exprs:3:14: what failed`.
fn position(message: &str) -> Option<(usize, usize)> {
    let mut numbers = message.strip_prefix(FILE)?.split(':').skip(1).map(str::parse);
    Some((numbers.next()?.ok()?, numbers.next()?.ok()?))
}
