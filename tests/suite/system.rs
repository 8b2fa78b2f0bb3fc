//! What a program and its children inherit and leave behind, and the tools that use the system.

use crate::sandbox::{Outcome, Sandbox};
use crate::tools::{built, example};

const IMPORTS: &str = "(import (scheme base) (scheme file) (srfi 170) (exprsc process))
    (define (run . command)
      (process-wait (start-process command 'input 'inherit 'output 'inherit)))";

/// The output of `script`, which must be the same whether `$TOOL` is native or bytecode.
fn output_of(program: &str, script: &str) -> String {
    let sandbox = built(&format!("{IMPORTS}{program}"));
    sandbox.exprsc("build tool.scm --target bytecode -o tool.xbc").output();
    let output = |tool| sandbox.shell(&format!("TOOL=\"{tool}\"; {script}")).output();
    let native = output("./tool");
    assert_eq!(output("$EXPRSC run tool.xbc"), native);
    native
}

#[test]
fn a_child_inherits_no_descriptor_and_no_ignored_signal() {
    let program = r#"(define port (open-input-file "tool.scm"))
        (write-string "first\n")
        (run "sh" "-c" "ls /proc/$$/fd; :")
        (run "grep" "^Sig[BI]" "/proc/self/status")
        (close-port port)"#;
    let script = "env --ignore-signal=INT,CHLD --block-signal=USR1 $TOOL 7<tool.scm";
    let none = "0".repeat(16);
    let expected = format!("first\n0\n1\n2\nSigBlk:\t{none}\nSigIgn:\t{none}\n");
    assert_eq!(output_of(program, script), expected);
}

#[test]
fn children_that_are_dropped_leave_no_zombies_and_no_descriptors() {
    let program = r#"(define (exists? id)
          (file-exists? (string-append "/proc/" (number->string id))))
        (do ((left 100 (- left 1))) ((= left 0))
          (open-directory ".")
          (guard (problem ((eq? (posix-error-name problem) 'ENOENT) #f)) (run-process '("./no")))
          (let ((id (process-id (start-process '("true")))))
            (do () ((not (exists? id))) (sleep 1/1000))))
        (write-string "done")"#;
    assert_eq!(output_of(program, "ulimit -n 32; $TOOL"), "done");
}

#[test]
fn a_program_whose_standard_streams_are_closed_can_run_another() {
    let program = r#"(let-values (((status output errors) (run-process '("cat") "through")))
        (write-string output (fd->port 5 textual-output)))"#;
    assert_eq!(output_of(program, "$TOOL 5>&1 <&- >&- 2>&-"), "through");
}

#[test]
fn disk_usage_agrees_with_du() {
    let sandbox = example("disk-usage");
    let tree = r#"mkdir -p tree/a/b tree/empty "tree/$(printf 'caf\351')" && cd tree &&
        head -c 70000 /dev/zero >a/big && echo small >a/b/.hidden && ln a/big a/again &&
        ln -s .. a/up && mkfifo pipe && truncate -s 9M sparse &&
        mkdir -p "$(seq -s / 10000 11000)" && sync -f ."#;
    sandbox.shell(tree).output();
    for arguments in ["tree", "-a tree/", "-s tree/a tree tree/a/big", "-s tree/a/up"] {
        let script = format!("du -k {arguments} >wanted; ./tool {arguments} | cmp - wanted");
        assert_eq!(sandbox.shell(&script).output(), "", "{arguments}");
    }
    sandbox.shell("./tool absent").fails(1, "disk-usage: absent: no such file or directory");
    sandbox.shell("./tool -x").fails(2, "usage");
    sandbox.shell("rm -r tree").output();
}

fn summary(sandbox: &Sandbox, options: &str, table: impl AsRef<[u8]>) -> Outcome {
    sandbox.write("table", table);
    sandbox.shell(&format!("./tool {options} table"))
}

#[test]
fn csv_summary() {
    let sandbox = example("csv-summary");
    let expected = "\
column  empty  distinct  least  greatest  sum  mean
item        0         2
price       1         2    0.1       0.2  0.3  0.15
3 rows
";
    for (options, table) in [
        ("", "item,price\n\"a, \"\"b\"\"\nc\",0.1\ncafé,0.20\ncafé,\n"),
        ("", "\u{feff}item\tprice\r\n\r\na\t 0.1\r\ncafé\t2e-1\r\ncafe\u{301}\t"),
        ("-c", "sep=;\nitem;price;\na;0,1;\nb;0,2;\n;;\nb;;\n"),
    ] {
        assert_eq!(summary(&sandbox, options, table).output(), expected, "{table}");
    }
    let noted = summary(&sandbox, "", "Prices\nitem;price\na;1,5\nTotal;1.200\n").stderr;
    for note in [
        "table:1: skipped as a title",
        "table:3: \"1,5\" is not a plain number",
        "table:4: this row is counted, though it looks like a total",
        "table:4: the point in \"1.200\" is taken to be a decimal one",
    ] {
        assert!(noted.contains(note), "{noted}");
    }
    for (table, message) in [
        (&b"a,b\n1,2,3\n"[..], "table:2: the header has 2 fields, but this row has 3"),
        (b"a,b\n\"1,2\n3,4\n", "table:2: a quotation mark is never closed"),
        (b"a,b\ncaf\xe9,2\n", "table:2: cannot read: the text is not UTF-8"),
        (b"", "there is no table"),
    ] {
        summary(&sandbox, "", table).fails(1, message);
    }
    sandbox.shell("./tool absent").fails(1, "no such file or directory");
}
