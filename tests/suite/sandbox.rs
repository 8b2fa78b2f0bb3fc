//! A temporary folder in which a test writes files and runs commands.

use std::fs::{self, File};
use std::os::fd::FromRawFd;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::ptr::null_mut;
use std::thread::sleep;
use std::time::{Duration, Instant};

use tempfile::TempDir;

pub const EXPRSC: &str = env!("CARGO_BIN_EXE_exprsc");

/// A command that takes longer is taken to hang.
pub const PATIENCE: Duration = Duration::from_secs(60);

pub struct Sandbox(TempDir);

/// How a command ended.
#[derive(Debug)]
pub struct Outcome {
    /// None if a signal ended it.
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
    /// The peak of resident memory, as it was last seen while the command ran.
    pub peak_megabytes: u64,
}

impl Sandbox {
    pub fn new() -> Sandbox {
        Sandbox(TempDir::new().unwrap())
    }

    /// A sandbox that holds one file.
    pub fn with(name: &str, contents: impl AsRef<[u8]>) -> Sandbox {
        let sandbox = Sandbox::new();
        sandbox.write(name, contents);
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// The names in the folder, sorted.
    pub fn names(&self) -> Vec<String> {
        let name = |path: &PathBuf| path.file_name().unwrap().to_string_lossy().into_owned();
        files(self.0.path()).iter().map(name).collect()
    }

    /// A command that runs here, unaffected by the settings of whoever runs the tests.
    pub fn command(&self, program: impl AsRef<Path>) -> Command {
        let mut command = Command::new(program.as_ref());
        command.current_dir(self.0.path()).stdin(Stdio::null()).env_clear();
        command.envs(std::env::vars_os().filter(|(name, _)| name == "PATH" || name == "TMPDIR"));
        command
    }

    /// Runs exprsc with `arguments`, which are split at spaces.
    pub fn exprsc(&self, arguments: &str) -> Outcome {
        finish(self.command(EXPRSC).args(arguments.split_whitespace()))
    }

    /// Runs an executable of this folder.
    pub fn execute(&self, name: &str) -> Outcome {
        finish(&mut self.command(self.path(name)))
    }

    /// Runs a shell script, in which `$EXPRSC` is the compiler.
    pub fn shell(&self, script: &str) -> Outcome {
        finish(&mut self.script(script))
    }

    /// The command that would run such a script.
    pub fn script(&self, script: &str) -> Command {
        let mut command = self.command("sh");
        command.args(["-c", script]).env("EXPRSC", EXPRSC);
        command
    }
}

impl Outcome {
    /// What it printed, given that it succeeded and had no complaint.
    #[track_caller]
    pub fn output(self) -> String {
        assert!(self.status == Some(0) && self.stderr.is_empty(), "{self:?}");
        self.stdout
    }

    /// Asserts that it printed nothing, said `message` and ended with `status`.
    #[track_caller]
    pub fn fails(&self, status: i32, message: &str) {
        let is_right = self.status == Some(status) && self.stderr.contains(message);
        assert!(is_right && self.stdout.is_empty(), "wanted {status} and {message:?}: {self:?}");
    }
}

/// Runs `command` to its end.
pub fn finish(command: &mut Command) -> Outcome {
    let streams = TempDir::new().unwrap();
    let [stdout, stderr] = ["out", "err"].map(|name| streams.path().join(name));
    command.stdout(File::create(&stdout).unwrap()).stderr(File::create(&stderr).unwrap());
    let mut child = command.spawn().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let (start, mut peak_megabytes) = (Instant::now(), 0);
    let status = loop {
        sleep((start.elapsed() / 16).clamp(Duration::from_micros(500), Duration::from_millis(20)));
        if let Some(status) = child.try_wait().unwrap() {
            break status.code();
        }
        peak_megabytes = peak(child.id()).unwrap_or(peak_megabytes);
        if start.elapsed() > PATIENCE {
            child.kill().unwrap();
        }
    };
    let text = |path| String::from_utf8_lossy(&fs::read(path).unwrap()).into_owned();
    Outcome { status, stdout: text(stdout), stderr: text(stderr), peak_megabytes }
}

fn peak(process: u32) -> Option<u64> {
    let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let kilobytes = status.split_once("VmHWM:")?.1.split_whitespace().next()?;
    Some(kilobytes.parse::<u64>().ok()? >> 10)
}

/// A pseudo-terminal: its keyboard, and the end that a program reads.
pub fn terminal() -> (File, File) {
    let (mut keyboard, mut line) = (0, 0);
    // SAFETY: the last three arguments may be null, and the two new files have no other owner.
    unsafe {
        assert_eq!(libc::openpty(&mut keyboard, &mut line, null_mut(), null_mut(), null_mut()), 0);
        (File::from_raw_fd(keyboard), File::from_raw_fd(line))
    }
}

/// A path in the repository.
pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// What `folder` holds, sorted.
pub fn files(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> = fs::read_dir(folder).unwrap().map(|it| it.unwrap().path()).collect();
    paths.sort();
    paths
}
