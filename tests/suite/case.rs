//! A case: a program with its expected result.
//!
//! A case file is free text and then cases. Each is a program under directives, one a line:
//!
//! | directive           | meaning                                                      |
//! |---------------------|--------------------------------------------------------------|
//! | `;;; case NAME`     | begins a case                                                |
//! | `;;; out TEXT`      | one line of standard output; with none, nothing is printed   |
//! | `;;; status N`      | the exit status or `nonzero`, by default 0; a signal fails   |
//! | `;;; err TEXT`      | standard error contains this                                 |
//! | `;;; brief N`       | it has at most N lines, of 200 characters on average         |
//! | `;;; in TEXT`       | one line of standard input                                   |
//! | `;;; args WORDS`    | the program's arguments                                      |
//! | `;;; env NAME=TEXT` | a variable of its environment                                |
//! | `;;; file NAME TEXT`| one line of a file beside it                                 |
//! | `;;; before SCRIPT` | a shell command to run in its folder before the build        |
//! | `;;; open N`        | the most files that it may have open                         |
//! | `;;; flags FLAGS`   | more flags for `exprsc build`                                |
//! | `;;; memory MB`     | the most resident memory; not checked under an emulator      |
//! | `;;; warned TEXT`   | the build succeeds, and says this                            |
//! | `;;; rejected TEXT` | the build ends with status 1, writes no file, and says this  |

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::process::Command;

use rayon::prelude::*;

use crate::sandbox::{EXPRSC, Outcome, Sandbox, finish, repository};

/// The resident memory of exprsc itself, when it runs bytecode.
const MACHINE_MEGABYTES: u64 = 16;

#[derive(Default)]
pub struct Case {
    pub name: String,
    pub program: String,
    pub out: String,
    pub status: Option<String>,
    pub err: Vec<String>,
    pub brief: Option<usize>,
    pub input: String,
    pub arguments: String,
    pub environment: Vec<(String, String)>,
    pub files: BTreeMap<String, String>,
    pub before: Vec<String>,
    pub open_files: Option<u32>,
    pub flags: String,
    pub memory: Option<u64>,
    pub warned: Vec<String>,
    pub rejected: Vec<String>,
}

/// A way to build and run cases.
#[derive(Clone, Copy, Default)]
pub struct Mode {
    pub flags: &'static str,
    /// The command that runs executables for another machine.
    pub emulator: Option<&'static str>,
    /// Whether to build bytecode, and run that.
    pub bytecode: bool,
    /// Whether to collect at every allocation.
    pub stress: bool,
}

/// The cases of the file `tests/cases/{name}.cases`.
pub fn load(name: &str) -> Vec<Case> {
    load_file(&format!("tests/cases/{name}.cases"))
}

pub fn load_file(path: &str) -> Vec<Case> {
    let text = fs::read_to_string(repository(path)).unwrap();
    let mut cases: Vec<Case> = Vec::new();
    for line in text.lines() {
        let directive = line.strip_prefix(";;; ").map(|it| it.split_once(' ').unwrap_or((it, "")));
        match (directive, cases.last_mut()) {
            (Some(("case", name)), _) => cases.push(Case { name: name.into(), ..Case::default() }),
            (Some((key, value)), Some(case)) => case.direct(key, value),
            (None, Some(case)) => case.program.extend([line, "\n"]),
            (_, None) => {}
        }
    }
    cases
}

/// Asserts that every case passes, and names each that does not.
pub fn check(cases: &[Case], mode: Mode) {
    assert!(!cases.is_empty());
    let fault = |case: &Case| Some(format!("{}: {}", case.name, case.try_in(mode).err()?));
    let faults: Vec<String> = cases.par_iter().filter_map(fault).collect();
    assert!(
        faults.is_empty(),
        "{} of {} failed:\n{}",
        faults.len(),
        cases.len(),
        faults.join("\n")
    );
}

impl Mode {
    /// The command that runs what has been built in `sandbox`.
    fn runner(self, sandbox: &Sandbox, open_files: Option<u32>) -> Command {
        let built = sandbox.path("a.out").display().to_string();
        let built = built.as_str();
        let limit = open_files.map(|most| format!("ulimit -n {most} && exec \"$@\""));
        let mut words = limit.as_deref().map_or(vec![], |limit| vec!["sh", "-c", limit, "sh"]);
        words.extend(match self.emulator {
            Some(emulator) => vec![emulator, built],
            None if self.bytecode => vec![EXPRSC, "run", built, "--"],
            None => vec![built],
        });
        let mut command = sandbox.command(words[0]);
        command.args(&words[1..]);
        command
    }
}

impl Case {
    fn direct(&mut self, key: &str, value: &str) {
        match key {
            "out" => self.out.extend([value, "\n"]),
            "status" => self.status = Some(value.into()),
            "err" => self.err.push(value.into()),
            "brief" => self.brief = Some(value.parse().unwrap()),
            "in" => self.input.extend([value, "\n"]),
            "args" => self.arguments = value.into(),
            "env" => {
                self.environment.extend(value.split_once('=').map(|(a, b)| (a.into(), b.into())))
            }
            "file" => {
                let (name, line) = value.split_once(' ').unwrap_or((value, ""));
                self.files.entry(name.into()).or_default().extend([line, "\n"]);
            }
            "before" => self.before.push(value.into()),
            "open" => self.open_files = Some(value.parse().unwrap()),
            "flags" => self.flags.extend([" ", value]),
            "memory" => self.memory = Some(value.parse().unwrap()),
            "warned" => self.warned.push(value.into()),
            "rejected" => self.rejected.push(value.into()),
            _ => panic!("{}: unknown directive `{key}`", self.name),
        }
    }

    fn try_in(&self, mode: Mode) -> Result<(), String> {
        let sandbox = Sandbox::with("case.exprs", &self.program);
        self.files.iter().for_each(|(name, text)| sandbox.write(name, text));
        self.before.iter().for_each(|script| drop(sandbox.shell(script).output()));
        let names = sandbox.names();
        let target = if mode.bytecode { "--target bytecode" } else { "" };
        let flags = [target, mode.flags, &self.flags].join(" ");
        let build = sandbox.exprsc(&format!("build case.exprs {flags}"));
        if !self.rejected.is_empty() {
            let is_clean = build.status == Some(1) && sandbox.names() == names;
            require(is_clean, "a rejection", &build)?;
            return says(&self.rejected, &build);
        }
        require(build.status == Some(0), "a build", &build)?;
        says(&self.warned, &build)?;

        let mut command = mode.runner(&sandbox, self.open_files);
        command.args(self.arguments.split_whitespace()).envs(self.environment.iter().cloned());
        if !self.input.is_empty() {
            sandbox.write("standard-input", &self.input);
            command.stdin(File::open(sandbox.path("standard-input")).unwrap());
        }
        let run = finish(command.envs(mode.stress.then_some(("EXPRSC_GC_STRESS", "1"))));
        let status = self.status.as_deref().unwrap_or("0");
        let is_right =
            |found: i32| found.to_string() == status || status == "nonzero" && found != 0;
        require(run.status.is_some_and(is_right), &format!("status {status}"), &run)?;
        require(run.stdout == self.out, &format!("the output {:?}", self.out), &run)?;
        let memory = self.memory.filter(|_| mode.emulator.is_none());
        let memory = memory.map(|most| most + if mode.bytecode { MACHINE_MEGABYTES } else { 0 });
        require(memory.is_none_or(|most| run.peak_megabytes <= most), "less memory", &run)?;
        let is_brief = |most| run.stderr.lines().count() <= most && run.stderr.len() <= 200 * most;
        require(self.brief.is_none_or(is_brief), "a shorter message", &run)?;
        says(&self.err, &run)
    }
}

fn says(texts: &[String], outcome: &Outcome) -> Result<(), String> {
    texts.iter().try_for_each(|text| require(outcome.stderr.contains(text), text, outcome))
}

fn require(holds: bool, wanted: &str, outcome: &Outcome) -> Result<(), String> {
    if holds {
        Ok(())
    } else {
        Err(format!("wanted {wanted}, but got {:.600}", format!("{outcome:?}")))
    }
}
