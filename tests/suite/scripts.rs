//! Running a file as a script, and which words are then the program's.

use crate::sandbox::Sandbox;

fn echo() -> Sandbox {
    Sandbox::with("echo", "#!/usr/bin/env exprsc\n(write (command-line))")
}

#[test]
fn a_script_gets_every_word_after_its_name() {
    let sandbox = echo();
    let script = r#"export EXPRSC_CACHE=cache PATH="${EXPRSC%/*}:$PATH"; chmod +x echo
                    ./echo; ./echo --help -O0 '' run; ./echo -- -- -I"#;
    let lines = r#"("./echo")("./echo" "--help" "-O0" "" "run")("./echo" "--" "--" "-I")"#;
    assert_eq!(sandbox.shell(script).output(), lines);
}

#[test]
fn flags_before_a_script_are_the_compiler_s() {
    let sandbox = echo();
    let output = sandbox.shell("PATH= $EXPRSC -O0 --target bytecode echo -g").output();
    assert_eq!(output, r#"("echo" "-g")"#);
    sandbox.exprsc("-O3 echo").fails(2, "-O0 and -O1");
    sandbox.exprsc("-O0").fails(2, "FILE");
}

#[test]
fn run_takes_plain_words_and_keeps_its_flags() {
    let output = echo().exprsc("run echo a -O0 -5 --target bytecode b -- -g --").output();
    assert_eq!(output, r#"("echo" "a" "-5" "b" "-g" "--")"#);
    echo().exprsc("run echo a -n").fails(2, "-- -n");
}

#[test]
fn a_command_wins_over_a_file_and_a_missing_script_is_named() {
    let sandbox = Sandbox::with("check", "(module 1)");
    sandbox.exprsc("check").fails(2, "no program");
    assert_eq!(sandbox.exprsc("./check").output(), "1\n");
    sandbox.exprsc("absent.scm a").fails(1, "cannot read `absent.scm`");
}

#[test]
fn a_linked_script_finds_the_files_beside_the_real_one() {
    let sandbox = Sandbox::with("project/tool.scm", r#"(include "part.scm")"#);
    sandbox.write("project/part.scm", r#"(write-string "found")"#);
    let script = "mkdir bin; ln -s ../project/tool.scm bin/tool; $EXPRSC -O0 bin/tool";
    assert_eq!(sandbox.shell(script).output(), "found");
}
