//! `exprsc dump`, and IR text as input.

use crate::sandbox::Sandbox;

const STAGES: [&str; 9] =
    ["core", "closures", "ssa", "optimized", "cfg", "liveness", "conflicts", "allocation", "asm"];

fn sandbox() -> Sandbox {
    let source = "(module
      (define (triangle n) (if (eq? n 0) 0 (+ n (triangle (- n 1)))))
      (define (repeat n f) (if (eq? n 0) '(1 #\\a) (cons (f n n) (repeat (- n 1) f))))
      (cons (triangle 100) (repeat 3 *)))";
    Sandbox::with("main.exprs", source)
}

#[test]
fn every_stage_shows_all_procedures_or_the_named_one() {
    let sandbox = sandbox();
    for stage in STAGES {
        let all = sandbox.exprsc(&format!("dump {stage} -O0")).output();
        assert!(all.contains("triangle") && all.contains("repeat"), "{stage}: {all}");
        let one = sandbox.exprsc(&format!("dump {stage} -O0 --function triangle")).output();
        assert!(one.contains("triangle") && !one.contains("repeat"), "{stage}: {one}");
        let misspelled = sandbox.exprsc(&format!("dump {stage} -O0 --function triangel"));
        misspelled.fails(2, "did you mean `triangle`?");
    }
}

#[test]
fn dumped_ir_compiles_to_the_same_program() {
    let sandbox = sandbox();
    for stage in ["ssa", "optimized"] {
        sandbox.exprsc(&format!("dump {stage} -o text.ir")).output();
        assert_eq!(sandbox.exprsc("run text.ir").output(), "(5050 9 4 1 1 #\\a)\n");
        assert_eq!(sandbox.exprsc("dump ssa text.ir").output().as_bytes(), sandbox.read("text.ir"));
    }
    sandbox.exprsc("dump core text.ir").fails(2, "no stage before `ssa`");
}

#[test]
fn faulty_ir_is_rejected_at_its_place() {
    let check = |text: &str| Sandbox::with("f.ir", text).exprsc("check f.ir");
    check("exprsc-ir 999\n").fails(1, "f.ir:1:");
    check("exprsc-ir 1\nfunction @main() {\n  frobnicate\n}\n").fails(1, "f.ir:3:3");
    check("exprsc-ir 1\nfunction @main() {\n  tail @main(1)\n}\n").fails(1, "f.ir:3:");
}
