//! The shape of the machine code that comes from given IR, and the symbols that name it.

use crate::sandbox::Sandbox;

/// The labels and instructions of `@f`, which is among `functions`.
fn assembly(target: &str, functions: &str) -> Vec<String> {
    let program = format!("exprsc-ir 1\nfunction @main() {{ return 0 }}\n{functions}");
    let command = format!("dump asm main.ir -O0 --target {target} --function f");
    let text = Sandbox::with("main.ir", program).exprsc(&command).output();
    let lines = text.lines().skip(1).map(|line| line.split(';').next().unwrap().trim().to_owned());
    lines.filter(|line| !line.starts_with("nop")).collect()
}

fn mnemonics(lines: &[String]) -> Vec<&str> {
    lines.iter().map(|line| line.split(' ').next().unwrap()).collect()
}

fn count(lines: &[String], text: &str) -> usize {
    lines.iter().filter(|line| line.contains(text)).count()
}

#[test]
fn a_base_case_makes_no_frame() {
    let recursion = "function @f(n) {
          if less(n, 2) then base else step
        base: return n
        step:
          m = subtract(n, 1)
          r = call @f(m)
          s = add(r, n)
          return s }";
    let intel = assembly("x86_64", recursion);
    assert_eq!(mnemonics(&intel)[..3], ["cmp", "jge", "ret"]);
    assert_eq!(count(&intel, "add rax, [rsp]"), 1, "{intel:#?}");
    assert_eq!(mnemonics(&assembly("aarch64", recursion))[..3], ["cmp", "b.ge", "ret"]);
}

const SUM: &str = "function @f(v, n) {
      jump test(0, 0)
    test(i, sum):
      if less(i, n) then check else done
    check:
      length = load length(v)
      if below(i, length) then body else wrong
    wrong cold:
      r = call @f(v, i)
      s = add(r, sum)
      return s
    body:
      x = load element(v, i)
      more = add(sum, x)
      next = add(i, 1)
      jump test(next, more)
    done: return sum }";

#[test]
fn a_loop_takes_one_branch_and_leaves_the_frame_to_its_cold_exit() {
    let lines = assembly("x86_64", SUM);
    let top = lines.iter().position(|line| line.ends_with(':')).unwrap();
    let back = format!("jl {}", lines[top].trim_end_matches(':'));
    let bottom = lines.iter().position(|line| *line == back).expect("a branch back to the top");
    let mut body = mnemonics(&lines[top + 1..bottom]);
    body.retain(|word| !word.ends_with(':'));
    assert_eq!(body, ["cmp", "jae", "add", "add", "cmp"], "{lines:#?}");
    let hot = lines.iter().position(|line| line == "ret").unwrap();
    assert_eq!((count(&lines[..hot], "rsp"), count(&lines[..hot], "jmp")), (0, 0), "{lines:#?}");
}

#[test]
fn a_load_is_not_folded_past_a_store() {
    let lines = assembly(
        "x86_64",
        "function @f(v, n) {
           old = load element(v, 0)
           store element(v, 0, 1)
           r = add(n, old)
           return r }",
    );
    assert!(lines[0].starts_with("mov") && lines[0].ends_with("[rax+4]"), "{lines:#?}");
}

#[test]
fn neighbouring_allocations_share_a_check_until_a_call() {
    let lists = "function @f(x) {
        a = allocate pair(x, x)
        b = allocate pair(x, a)
        c = call @f(b)
        d = allocate pair(c, c)
        return d }";
    for target in ["x86_64", "aarch64"] {
        assert_eq!(count(&assembly(target, lists), "exprsc_collect"), 2);
    }
    assert_eq!(count(&assembly("aarch64", lists), ", [x28"), 3, "each pair is one stp");
}

#[test]
fn only_a_store_that_may_be_of_a_reference_has_a_barrier() {
    let stores = "function @f(v, x, n: immediate) {
        store element(v, 0, x)
        store element(v, 1, n)
        store element(v, 2, #t)
        return v }";
    for target in ["x86_64", "aarch64"] {
        assert_eq!(count(&assembly(target, stores), "exprsc_remember"), 1);
    }
}

#[test]
fn aarch64_tests_for_zero_and_sign_in_the_branch() {
    let lines = assembly(
        "aarch64",
        "function @f(n) {
           if equal(n, 0) then zero else other
         zero: return 1
         other: if less(n, 0) then negative else positive
         negative: return 2
         positive: return 3 }",
    );
    assert_eq!([count(&lines, "cb"), count(&lines, "tb"), count(&lines, "cmp")], [1, 1, 0]);
}

#[test]
fn many_neighbouring_keys_make_a_jump_table() {
    let tables = |target, keys: &[i64]| {
        let test = |(at, key)| {
            format!("if equal(x, {key}) then is{at} else not{at} is{at}: return {at} not{at}: ")
        };
        let tests: String = keys.iter().enumerate().map(test).collect();
        let lines = assembly(target, &format!("function @f(x) {{ {tests} return #f }}"));
        (count(&lines, "table.0").min(1), count(&lines, "cmp"))
    };
    for target in ["x86_64", "aarch64"] {
        assert_eq!(tables(target, &[3, -1, 4, 9, 5, 20]), (1, 1));
        assert_eq!(tables(target, &[1, 2, 3, 4, 5]), (0, 5));
        assert_eq!(tables(target, &[1, 2, 3, 4, 5, 100]), (0, 6));
    }
}

#[test]
fn what_nothing_refers_to_is_left_out() {
    let program = r#"exprsc-ir 1
        function @main() { return !1 }
        function @abandoned() { return !0 }
        failure !0 = 1 "a":1:1 "never shown"
        failure !1 = 2 "a":2:1 "always shown""#;
    let sandbox = Sandbox::with("main.ir", program);
    sandbox.exprsc("run main.ir -O0").fails(2, "a:2:1: always shown");
    sandbox.exprsc("build main.ir -O0 -c -o main.o").output();
    let object = String::from_utf8_lossy(&sandbox.read("main.o")).into_owned();
    assert!(!object.contains("never shown") && !object.contains("abandoned"));
}

#[test]
#[ignore = "needs nm"]
fn symbols_are_source_names_with_sizes_and_never_clash() {
    let program = "(module
        (define (twice x) (let ([twice (lambda (y) (cons x y))]) twice))
        (define (exprsc_collect x) (twice x))
        ((exprsc_collect 1) 2))";
    let sandbox = Sandbox::with("main.exprs", program);
    let symbols = sandbox.shell("$EXPRSC build -O0 && ./a.out && nm -S a.out").output();
    assert!(symbols.starts_with("(1 . 2)\n"));
    for name in ["twice", "twice.1", "_exprsc_collect"] {
        let line = symbols.lines().find(|line| line.ends_with(&format!(" t {name}")));
        assert_eq!(line.map(|line| line.split(' ').count()), Some(4), "{name} in {symbols}");
    }
}
