//! Runs a program as the whole of this process, which then behaves as a native executable does.

use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;

use exprsc_runtime::report::{self, STATUS_USAGE};
use exprsc_runtime::settings::Settings;

use crate::load::Program;
use crate::machine::{Invocation, Machine, Stop};

/// Runs `program` with a command line and this process's environment and streams. It returns the
/// exit status, unless the program ends the process itself.
///
/// The program is trusted as an executable is: nothing checks the types of its values.
pub fn run(program: Program, arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let variables: Vec<_> =
        std::env::vars_os().map(|(name, value)| [name.into_vec(), value.into_vec()]).collect();
    let variable = |wanted: &str| {
        variables.iter().find(|[name, _]| name == wanted.as_bytes()).map(|[_, value]| &value[..])
    };
    ignore_write_signals();
    let settings = match Settings::read(variable) {
        Ok(settings) => settings,
        Err(bad) => return report::failure(STATUS_USAGE, &bad),
    };
    let invocation = Invocation {
        arguments: arguments.into_iter().map(OsString::into_vec).collect(),
        environment: variables.iter().map(|parts| parts.join(&b'=')).collect(),
    };
    #[cfg(target_os = "linux")]
    if let Some(path) = invocation.arguments.first() {
        take_name(path);
    }
    Machine::new(program, settings, invocation).map_or_else(Stop::announce, Machine::run)
}

/// Gives the process the last part of `path` as the name that `ps` shows.
#[cfg(target_os = "linux")]
fn take_name(path: &[u8]) {
    let name = [path.rsplit(|&byte| byte == b'/').next().unwrap_or_default(), b"\0"].concat();
    // SAFETY: the name ends with a null byte.
    unsafe { libc::prctl(libc::PR_SET_NAME, name.as_ptr()) };
}

/// Makes a write to a closed pipe, or past the limit on file size, fail like any other.
fn ignore_write_signals() {
    for signal in [libc::SIGPIPE, libc::SIGXFSZ] {
        // SAFETY: an ignored signal runs no code.
        unsafe { libc::signal(signal, libc::SIG_IGN) };
    }
}
