//! The build cache: when it is used, when it must not be, and that nothing depends on it.
//!
//! A sandbox's commands have no `HOME` but the one that a test gives them.

use std::fs::File;
use std::os::unix::fs::{MetadataExt, chown};
use std::path::PathBuf;
use std::time::{Duration, SystemTime};

use crate::sandbox::{Outcome, Sandbox, files};

const CACHE: &str = "home/.cache/exprsc";
const RUN: &str = "$EXPRSC -O0 main";

/// A user, whose `ld` counts its runs and first does whatever the script `hook` says.
struct User(Sandbox);

impl User {
    fn with(program: &str) -> User {
        let sandbox = Sandbox::with("main", program);
        let ld =
            "#!/bin/sh\necho >>\"$HOME/links\"; . \"$HOME/hook\"; PATH=${PATH#*:} exec ld \"$@\"";
        for (name, text) in [("ld", ld), ("home/hook", ""), ("home/links", "")] {
            sandbox.write(name, text);
        }
        sandbox.shell("mkdir bin && install ld bin/ld").output();
        User(sandbox)
    }

    fn shell(&self, script: &str) -> Outcome {
        self.0.shell(&format!("export HOME=$PWD/home PATH=$PWD/bin:$PATH; {script}"))
    }

    /// Asserts what `script` prints, and how many builds that takes.
    #[track_caller]
    fn expect(&self, script: &str, output: &str, builds: usize) {
        let before = self.0.read("home/links").len();
        assert_eq!(self.shell(script).output().trim_end(), output);
        assert_eq!(self.0.read("home/links").len() - before, builds, "builds");
    }

    /// Asserts that `script` prints `output` after a build, and again without one.
    #[track_caller]
    fn builds_once(&self, script: &str, output: &str) {
        self.expect(script, output, 1);
        self.expect(script, output, 0);
    }

    fn entries(&self) -> Vec<PathBuf> {
        files(&self.0.path(CACHE))
    }

    /// Puts a file of `megabytes` in the cache, which takes no room and was last used `hours` ago.
    fn plant(&self, name: &str, megabytes: u64, hours: u64) -> PathBuf {
        let path = self.0.path(CACHE).join(name);
        let file = File::create(&path).unwrap();
        file.set_len(megabytes << 20).unwrap();
        file.set_modified(SystemTime::now() - Duration::from_hours(hours)).unwrap();
        path
    }
}

fn answer() -> User {
    User::with("(module 42)")
}

#[test]
fn a_script_and_run_share_one_private_entry_that_an_edit_replaces() {
    let user = answer();
    user.builds_once("umask 0; $EXPRSC -O0 main", "42");
    user.expect("touch main; $EXPRSC run main -O0 word", "42", 0);
    user.expect(
        &format!("cp -p main old; echo -n '(module 43)' >main; touch -r old main; {RUN}"),
        "43",
        1,
    );
    let modes = [user.0.path(CACHE)].into_iter().chain(user.entries());
    let modes: Vec<u32> = modes.map(|path| path.metadata().unwrap().mode() & 0o777).collect();
    assert_eq!(modes, [0o700, 0o600]);
}

#[test]
fn the_flags_the_compiler_and_the_linker_are_in_the_key() {
    let user = answer();
    for flags in ["-O0", "-O1", "-O0 -g", "-O0 --registers 4", "-O0 -I lib", "-O0 --linker bin/ld"]
    {
        user.builds_once(&format!("$EXPRSC {flags} main"), "42");
    }
    user.expect(RUN, "42", 0);
    user.expect(&format!("echo >>bin/ld; {RUN}"), "42", 1);
    for _ in 0..2 {
        user.shell("cp $EXPRSC other").output();
        user.builds_once("./other -O0 main", "42");
    }
    user.shell("$EXPRSC --timings -O0 main >/dev/null").fails(0, "link");
}

#[test]
fn every_file_that_was_read_or_sought_counts() {
    let user = User::with(
        r#"(import (scheme base) (word))
           (include "part.scm")
           (cond-expand ((library (extra)) (write-string "!")) (else))"#,
    );
    let library = |word| {
        format!(
            r#"(define-library (word) (export word) (import (scheme base))
                 (begin (define word "{word}")))"#
        )
    };
    let run = "$EXPRSC -O0 -I lib main";
    user.0.write("lib/word.sld", library("far"));
    user.0.write("part.scm", "(write-string word)");
    user.builds_once(run, "far");
    user.0.write("part.scm", "(write-string word) (write-string word)");
    user.builds_once(run, "farfar");
    user.0.write("word.sld", library("near"));
    user.builds_once(run, "nearnear");
    user.0.write("lib/extra.sld", "(define-library (extra))");
    user.builds_once(run, "nearnear!");
    user.shell(&format!("rm part.scm; {run}")).fails(1, "there is no file");
}

#[test]
fn a_file_that_changes_during_a_build_is_not_taken_for_built() {
    let user = User::with(r#"(include "part.scm")"#);
    user.0.write("part.scm", r#"(write-string "old")"#);
    user.0.write("home/hook", r#"echo '(write-string "new")' >part.scm; : >home/hook"#);
    user.expect(RUN, "old", 1);
    user.builds_once(RUN, "new");
}

#[test]
fn warnings_and_errors_are_the_same_every_time() {
    let user = User::with("(module (if #t 1 (car 1)))");
    let [first, second] = [(); 2].map(|()| user.shell(RUN));
    assert!(first.stderr.starts_with("warning: this call always fails"), "{first:?}");
    assert_eq!((first.stderr, first.stdout), (second.stderr, second.stdout));
    assert!(user.shell(&format!("CLICOLOR_FORCE=1 {RUN}")).stderr.contains('\x1b'));
    assert_eq!(user.0.read("home/links").len(), 1);
    user.0.write("main", "(module x)");
    (0..2).for_each(|_| user.shell(RUN).fails(1, "`x` is not bound"));
}

#[test]
fn bytecode_for_want_of_a_linker_is_kept_only_while_there_is_none() {
    let user = answer();
    for _ in 0..2 {
        let outcome = user.shell(&format!("PATH=/nowhere {RUN}"));
        assert!(outcome.stdout == "42\n" && outcome.stderr.contains("as bytecode"), "{outcome:?}");
    }
    assert_eq!(user.entries().len(), 1);
    user.builds_once(RUN, "42");
}

#[test]
fn a_damaged_entry_is_built_again() {
    let user = answer();
    user.builds_once(RUN, "42");
    let entry = user.entries().remove(0).display().to_string();
    for damage in [
        ": >$f",
        "truncate -s -1 $f",
        "echo >>$f",
        "printf damage | dd of=$f bs=1 seek=9000 conv=notrunc status=none",
        "rm $f; mkfifo $f",
        "mv $f moved; ln -s $PWD/moved $f",
        "chmod a+w $f",
    ] {
        user.shell(&format!("f={entry}; {damage}")).output();
        user.builds_once(RUN, "42");
    }
    user.expect(&format!("rm {entry}; mkdir {entry}; {RUN}; {RUN}"), "42\n42", 2);
    assert_eq!(user.entries().len(), 1);
}

#[test]
fn a_cache_that_is_off_or_cannot_be_written_is_done_without() {
    let user = answer();
    for setting in ["EXPRSC_CACHE=off", "HOME=home", "EXPRSC_CACHE=main/cache"] {
        user.expect(&format!("export {setting}; {RUN}; {RUN}"), "42\n42", 2);
    }
    user.expect("(ulimit -f 0; $EXPRSC --target bytecode main) | cat", "42", 0);
    assert_eq!(user.0.names(), ["bin", "home", "ld", "main"]);
    assert!(!user.0.path(CACHE).exists());
    assert_eq!(
        user.shell(&format!("mkdir -p -m 500 {CACHE}; {RUN}; chmod 700 {CACHE}")).output(),
        "42\n"
    );
}

#[test]
fn the_folder_can_be_chosen() {
    let user = answer();
    user.builds_once(&format!("XDG_CACHE_HOME=$PWD/caches {RUN}"), "42");
    user.expect(&format!("EXPRSC_CACHE=caches/exprsc {RUN}"), "42", 0);
    assert!(!user.0.path(CACHE).exists());
}

#[test]
fn a_folder_that_others_can_write_is_neither_read_nor_written() {
    let user = answer();
    user.builds_once(RUN, "42");
    user.expect(&format!("chmod g+w {CACHE}; {RUN}; $EXPRSC -g main"), "42\n42", 2);
    assert_eq!(user.entries().len(), 1);
}

#[test]
#[ignore = "needs root, to give files away"]
fn what_another_user_owns_is_neither_read_nor_written() {
    let user = answer();
    let give_away = |path: &PathBuf| chown(path, Some(65534), None).unwrap();
    user.builds_once(RUN, "42");
    user.entries().iter().for_each(give_away);
    user.builds_once(RUN, "42");
    give_away(&user.0.path(CACHE));
    user.expect(&format!("{RUN}; $EXPRSC -g main"), "42\n42", 2);
    assert_eq!(user.entries().len(), 1);
    give_away(&user.0.path("home"));
    user.expect(&format!("rm -r home/.cache; {RUN}"), "42", 1);
    assert!(!user.0.path("home/.cache").exists());
}

/// The two programs are piped in, so they take turns in one slot.
#[test]
fn concurrent_runs_each_get_their_own_program() {
    let user = answer();
    let script = "for n in 1 2 1 2 1 2; do
                    for round in 1 2 3; do
                      test \"$(echo \"(module $n)\" | $EXPRSC run -O0 -)\" = $n || echo wrong
                    done &
                  done; wait";
    assert_eq!(user.shell(script).output(), "");
    assert_eq!(user.entries().len(), 1);
}

#[test]
fn an_interrupted_run_does_no_harm_and_what_it_left_is_swept_up() {
    let user = answer();
    user.builds_once(RUN, "42");
    user.0.write("main", "(module 43)");
    user.0.write("home/hook", ": >home/hook; kill -KILL $PPID; exit");
    assert_eq!(user.shell(&format!("TMPDIR=$PWD exec {RUN}")).status, None);
    let [old, young] = [2, 0].map(|hours| user.plant(&format!("{hours}.exprsc-partial"), 1, hours));
    user.builds_once(RUN, "43");
    assert!(!old.exists() && young.exists());
}

#[test]
fn beyond_the_bound_the_entries_used_longest_ago_go() {
    let user = answer();
    user.builds_once(RUN, "42");
    user.shell(&format!("touch -d '1 year ago' {CACHE}/*")).output();
    let planted = [1, 2, 3].map(|hours| user.plant(&format!("{hours}.exprsc-build"), 100, hours));
    let foreign = user.plant("notes.txt", 300, 9);
    user.expect(RUN, "42", 0);
    user.builds_once("$EXPRSC -g main", "42");
    assert_eq!(planted.map(|path| path.exists()), [true, true, false]);
    assert!(foreign.exists());
    user.expect(RUN, "42", 0);
}
