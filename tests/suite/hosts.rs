//! How the compiler and its programs fit the machine that they are on.

#[path = "../../build/triples.rs"]
mod triples;

use crate::sandbox::{Outcome, Sandbox};

const OWN_NAME: &str = r#"(write-string (call-with-input-file "/proc/self/comm" read-line))"#;

/// `ulimit -d` counts every writable page that is mapped, as strict overcommit does.
#[test]
fn the_stack_is_charged_for_only_as_it_is_used() {
    let run = |depth: u32, target: &str, stack: &str| {
        let program =
            format!("(module (define (f n) (if (eq? n 0) 0 (+ 1 (f (- n 1))))) (f {depth}))");
        let sandbox = Sandbox::with("main.exprs", program);
        sandbox.exprsc(&format!("build -O0 {target}")).output();
        let runner = if target.is_empty() { "./a.out" } else { "$EXPRSC run a.out" };
        sandbox.shell(&format!("ulimit -d 102400; EXPRSC_STACK={stack} EXPRSC_HEAP=8M {runner}"))
    };
    for target in ["", "--target bytecode"] {
        assert_eq!(run(1_000_000, target, "2G").output(), "1000000\n");
        run(1_000_000, target, "3M").fails(70, "out of stack: the limit is 3M");
        run(100_000_000, target, "2G").fails(70, "the system gives less memory than EXPRSC_STACK");
    }
}

#[test]
fn the_process_has_the_name_of_the_program() {
    let sandbox = Sandbox::with("tools/a-rather-long-name.scm", OWN_NAME);
    for flags in ["-O0", "-O0 --target bytecode"] {
        let name = sandbox.exprsc(&format!("run tools/a-rather-long-name.scm {flags}")).output();
        assert_eq!(name, "a-rather-long-n");
    }
}

/// Runs a shell script whose mounts no other process sees, and which end with it.
fn with_own_mounts(sandbox: &Sandbox, script: &str) -> Outcome {
    sandbox.write("script", script);
    sandbox.shell("unshare --map-root-user --mount sh -e script")
}

/// The second run is from the cache.
#[test]
#[ignore = "needs unshare, and user namespaces"]
fn run_needs_no_folder_that_allows_programs() {
    let script = "mkdir strict; mount -t tmpfs -o noexec none strict
                  cp /bin/true strict; if strict/true 2>/dev/null; then exit 9; fi
                  export TMPDIR=$PWD/strict EXPRSC_CACHE=$PWD/strict/cache
                  $EXPRSC run; $EXPRSC run";
    let sandbox = Sandbox::with("main.exprs", "(module 42)");
    assert_eq!(with_own_mounts(&sandbox, script).output(), "42\n42\n");
}

/// Mock files stand in for the kernel's. The runtime's own tests try many more trees of groups.
#[test]
#[ignore = "needs unshare, and user namespaces"]
fn a_program_heeds_its_control_group_and_strict_overcommit() {
    let sandbox = Sandbox::with(
        "main.scm",
        r#"(if (null? (cdr (command-line)))
               (let deeper () (+ 1 (deeper)))
               (write-string (read-string 9999 (open-input-file "/proc/self/status"))))"#,
    );
    sandbox.exprsc("build -O0").output();
    sandbox.write("membership", "0::/user/job\n");
    sandbox.write("groups/user/memory.max", format!("{}\n", 64 << 20));
    sandbox.write("groups/user/job/memory.max", "max\n");
    let script = "mount --bind groups /sys/fs/cgroup; mount --bind membership /proc/$$/cgroup
                  exec ./a.out";
    with_own_mounts(&sandbox, script).fails(70, "out of stack: the limit is 16M");

    let writable_megabytes = |mode: &str| {
        sandbox.write("mode", mode);
        let script = "mount --bind mode /proc/sys/vm/overcommit_memory
                      EXPRSC_STACK=2G ./a.out status | grep VmData | tr -cd 0-9";
        with_own_mounts(&sandbox, script).output().parse::<u64>().unwrap() >> 10
    };
    assert!(writable_megabytes("2\n") < 16 && writable_megabytes("0\n") >= 2048);
}

#[test]
#[ignore = "needs aarch64-linux-gnu-ld"]
fn aarch64_is_linked_with_the_fix_for_the_cortex_a53() {
    let sandbox = Sandbox::with("main.exprs", "(module 42)");
    sandbox.write("spy", "#!/bin/sh\necho \"$@\" >options; exec aarch64-linux-gnu-ld \"$@\"");
    let script = "chmod +x spy; $EXPRSC build --target aarch64 --linker ./spy && cat options";
    assert!(sandbox.shell(script).output().contains(" --fix-cortex-a53-843419 "));
}

#[test]
fn a_distribution_s_own_triple_serves_for_the_runtime() {
    let best = |architecture, own| triples::triples(architecture, own).remove(0);
    for own in ["x86_64-alpine-linux-musl", "x86_64-unknown-linux-musl", "x86_64-redhat-linux"] {
        assert_eq!(best("x86_64", own), own);
        assert_eq!(best("aarch64", own), "aarch64-unknown-linux-gnu");
    }
    for own in ["aarch64-apple-darwin", "aarch64-linux-android", "aarch64_be-unknown-linux-gnu"] {
        assert_eq!(best("aarch64", own), "aarch64-unknown-linux-gnu");
    }
    assert_eq!(best("x86_64", "x86_64-unknown-linux-gnux32"), "x86_64-unknown-linux-gnu");
}
