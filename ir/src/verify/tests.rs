//! One ill-formed program for each rule.

use super::*;
use crate::text::parse;
use crate::{Constant, DataId, Edge, Field, GlobalId, Operation, Terminator};

const CONTEXT: &str = "
    function @open(x, self) procedure 1 2 { return x }
    function @raw(n: word) -> word { return n }
    record ^point 2";

fn with_main(body: &str) -> Program {
    parse(&format!("function @main() {{ {body} }} {CONTEXT}")).unwrap()
}

fn assert_refused(program: &Program, problem: &str) {
    let error = verify(program).expect_err(problem);
    assert!(error.message.contains(problem), "expected {problem:?}: {error}");
}

#[test]
fn ill_formed_bodies_are_refused() {
    for (body, problem) in [
        ("x = add(x, 1) return x", "every path"),
        ("if less(1, 2) then a else b a: x = add(1, 1) jump b b: return x", "every path"),
        ("jump a(x) a(x): return x", "every path"),
        ("return 1 lost: jump lost", "cannot be reached"),
        ("jump a(1) a: return 1", "1 for 0"),
        ("jump a(1w) a(x): return x", "expected a tagged value"),
        ("tail @open(1)", "1 for 2"),
        ("tail @raw(1w)", "expected a tagged value"),
        ("tail closure()", "0 for 1"),
        ("tail service make-vector(1)", "no tail call"),
        ("x: word = call @raw(1) return 1", "expected a word"),
        ("x = add(1, 1w) return x", "expected a tagged value"),
        ("x = add(1w, 1w) return x", "expected a word"),
        ("x = select less(1, 2, 3) return x", "3 for 4"),
        ("add(1, 2) return 1", "needs a name"),
        ("x = store content(1, 2) return x", "no result"),
        ("store size(1, 2) return 1", "immutable"),
        ("x: float = add(1.0f, 2.0f) return 1", "operations of their own"),
        ("x: float = float add(1.0f, 2) return 1", "expected a float"),
        ("x = load float(1) return x", "expected a float"),
        ("x = allocate flonum(1) return x", "expected a float"),
        ("x = allocate record ^point(1) return x", "1 for 2"),
        ("x = load slot ^point 2(1) return x", "no such field"),
        ("x = select overflows and(1, 2, 3, 4) return x", "only a sum"),
        ("tail listed(1)", "1 for 2"),
        ("x: immediate = allocate pair(1, 2) return x", "never immediate"),
        ("x = allocate closure @open(1) return x", "1 for 2"),
        ("x = allocate closure @raw(1) return x", "not a procedure"),
        ("x = load capture @open 2(1) return x", "no such field"),
        ("return @open", "captures nothing"),
        ("return 1152921504606846976", "61 bits"),
        ("if is pair(1w) then a else a a: return 1", "expected a tagged value"),
        ("if accepts 4000000000(1) then a else a a: return 1", "too many"),
    ] {
        assert_refused(&with_main(body), problem);
    }
}

#[test]
fn ill_formed_programs_are_refused() {
    for (text, problem) in [
        ("", "no function"),
        ("function @main() -> float { return 1.0f }", "returns no float"),
        ("function @main() numeric add { return 1 }", "two numbers"),
        ("function @main() procedure listed 0 { return 1 }", "takes its arguments"),
        ("function @main() { return 1 } symbol %a symbol %a#2", "one name"),
        ("function @main() { return 1 } record ^wide 4096", "too many fields"),
        ("function @main(x) { return x }", "takes nothing"),
        ("function @main() procedure 0 1 { return 1 }", "then its closure"),
        ("function @main() -> word procedure 0 0 { return 1w }", "expected a tagged value"),
        ("function @main() { return 1 } data &0 = vector(&0)", "earlier data"),
        ("function @main() { return 1 } data &0 = vector(1w)", "expected a tagged value"),
    ] {
        assert_refused(&parse(text).unwrap(), problem);
    }
}

#[test]
fn a_foreign_call_must_fit_its_declaration() {
    for (body, problem) in [
        ("x: float = call foreign ~f(1w) return 1", "1 for 2"),
        ("x: float = call foreign ~f(1, #f) return 1", "expected a word"),
        ("x = call foreign ~f(1w, #f) return x", "expected a float"),
        ("x = call foreign write f32(8w, 1w) return x", "expected a float"),
        ("x = call foreign read bytes(8w) return x", "only a parameter"),
        ("tail foreign write u8(8w, 1w)", "no tail call"),
    ] {
        let text = format!("function @main() {{ {body} }} foreign ~f(s8, bytes) -> f32");
        assert_refused(&parse(&text).unwrap(), problem);
    }
    let text = "function @main() { return 1 } foreign ~f -> bytes";
    assert_refused(&parse(text).unwrap(), "only a parameter");
}

#[test]
fn faults_that_no_text_can_spell_are_refused() {
    let damaged = |problem, damage: fn(&mut Block)| {
        let mut program = with_main("x = allocate vector y = allocate vector return x");
        damage(&mut program.functions[Program::ENTRY].blocks[Function::ENTRY]);
        assert_refused(&program, problem);
    };
    damaged("defined twice", |block| block.instructions[1].result = block.instructions[0].result);
    damaged("never defined", |block| block.instructions.clear());
    damaged("no such value", |block| block.instructions[0].result = Some(Value::new(9)));
    damaged("no such block", |block| block.terminator = jump(9));
    damaged("lead to the entry", |block| block.terminator = jump(0));
    damaged("no such datum", |block| {
        block.terminator = Terminator::Return(Constant::Data(DataId::new(0)).into());
    });
    damaged("no such field", |block| {
        block.instructions[0].operation = Operation::Load(Field::Global(GlobalId::new(0)));
    });
}

fn jump(block: usize) -> Terminator {
    Terminator::Jump(Edge::new(BlockId::new(block), []))
}

#[test]
fn tagged_and_immediate_stand_for_each_other() {
    let body = "p = allocate pair(1, 2) jump a(p) a(x: immediate): tail @open(x, p)";
    assert_eq!(verify(&with_main(body)), Ok(()));
}

#[test]
fn an_error_shows_its_line() {
    let error = verify(&with_main("jump a a: x = add(1) return x")).unwrap_err();
    let expected = "wrong number of operands: 1 for 2, at `x = add(1)` in b1 of @main";
    assert_eq!((error.message.as_str(), error.span), (expected, Span { start: 29, end: 39 }));
}
