//! Every integer operation with every kind of operand, and programs past the reach of the short
//! encodings. Nothing is optimised, so each form reaches the back end as it is written.

use std::fmt::Write;

use crate::case::{Case, Mode, check};
use crate::sandbox::Sandbox;

/// Either side of the limits of each target's immediates, and the factors that have short cuts.
const EDGES: [i64; 22] = [
    0,
    1,
    -1,
    2,
    3,
    8,
    9,
    16,
    -16,
    127,
    128,
    -128,
    4095,
    4096,
    -4096,
    4097,
    0x7fff_ffff,
    -0x8000_0000,
    0x8000_0000,
    0xffff_ffff,
    0x0ff0_0ff0_0ff0_0ff0,
    -0x1234_5678_9abc,
];

#[derive(Clone, Copy, PartialEq)]
enum Place {
    Constant,
    Register,
    Memory,
}

/// An IR program of many checks, which returns the number of the first that fails, or else 0.
#[derive(Default)]
struct Checks {
    text: String,
    count: usize,
}

impl Checks {
    /// Only fixnums can be in memory, so those checks are on fixnums and the others on words.
    fn pair(&mut self, numbers: [i64; 2], places: [Place; 2]) {
        let tagged = places.contains(&Place::Memory);
        let [a, b] = numbers;
        let wrap = |n: i64| if tagged { n << 3 >> 3 } else { n };
        let results = [a.wrapping_add(b), a.wrapping_sub(b), a.wrapping_mul(b)];
        let (kind, suffix) = if tagged { ("immediate", "") } else { ("word", "w") };
        for (name, result) in ["add", "subtract", "multiply"].into_iter().zip(results) {
            let (n, operands) = self.operands(numbers, places, kind, suffix);
            self.line(format!("r{n}: {kind} = {name}({operands})"));
            self.expect(&format!("equal(r{n}, {}{suffix})", wrap(result)), true);
        }
        for (name, holds) in [("equal", a == b), ("less", a < b), ("below", (a as u64) < b as u64)]
        {
            let (_, operands) = self.operands(numbers, places, kind, suffix);
            self.expect(&format!("{name}({operands})"), holds);
            let (n, operands) = self.operands(numbers, places, kind, suffix);
            let choices = [["#t", "#f"], ["#f", "#t"], ["5", "7"]][n % 7 % 3];
            self.line(format!("r{n} = select {name}({operands}, {})", choices.join(", ")));
            self.expect(&format!("equal(r{n}, {})", choices[usize::from(!holds)]), true);
        }
    }

    fn operands(
        &mut self,
        numbers: [i64; 2],
        places: [Place; 2],
        kind: &str,
        suffix: &str,
    ) -> (usize, String) {
        self.count += 1;
        let n = self.count;
        if places.contains(&Place::Memory) {
            self.line(format!("p{n} = allocate pair({}, {})", numbers[0], numbers[1]));
        }
        let operands = [(0, "car"), (1, "cdr")].map(|(side, field)| {
            let number = format!("{}{suffix}", numbers[side]);
            match places[side] {
                Place::Constant => return number,
                Place::Register => {
                    self.line(format!("{field}{n}: {kind} = add({number}, 0{suffix})"))
                }
                Place::Memory => self.line(format!("{field}{n}: {kind} = load {field}(p{n})")),
            }
            format!("{field}{n}")
        });
        (n, operands.join(", "))
    }

    fn expect(&mut self, condition: &str, holds: bool) {
        let n = self.count;
        let mut edges = [format!("next{n}"), format!("wrong({n})")];
        edges.rotate_left(usize::from(!holds));
        self.line(format!("if {condition} then {} else {}\nnext{n}:", edges[0], edges[1]));
    }

    fn line(&mut self, line: String) {
        writeln!(self.text, "  {line}").unwrap();
    }
}

fn case(name: &str, program: String, out: impl ToString) -> Case {
    Case { name: name.into(), program, out: out.to_string() + "\n", ..Case::default() }
}

fn operand_forms() -> impl Iterator<Item = Case> {
    let places = [Place::Constant, Place::Register, Place::Memory];
    let pairs = places.into_iter().flat_map(move |left| places.map(|right| [left, right]));
    pairs.enumerate().map(|(index, places)| {
        let mut checks = Checks::default();
        for (&edge, &other) in EDGES.iter().zip(EDGES.iter().cycle().skip(7)) {
            for numbers in [[edge, other], [edge, edge]] {
                checks.pair(numbers, places);
            }
        }
        let body = checks.text + "  return 0\nwrong(n) cold:\n  return n";
        case(
            &format!("operands-{index}"),
            format!("exprsc-ir 1\nfunction @main() {{\n{body}\n}}"),
            0,
        )
    })
}

fn each(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(" ")
}

fn large_programs() -> Vec<Case> {
    let pairs = each(600, |i| format!("[p{i} (make {i})]"));
    let all = each(600, |i| format!("p{i}"));
    let make = "(define (make n) (cons n n))";
    let frame = format!("(module {make} (let ({pairs}) (vector {all})))");
    let elements = each(5000, |i| i.to_string());
    let long_arm = format!(
        "(module (define (f n) (if (< n 0) (vector-ref (vector {elements}) 4999) \
         (vector-length (vector {elements})))) (cons (f -1) (f 1)))"
    );
    let (names, arguments) = (each(40, |i| format!("a{i}")), each(40, |i| format!("(make {i})")));
    let wide = format!(
        "(module {make} (define (close k) (lambda ({names}) (vector k {names}))) \
         (define (pass f {names}) (f {names})) (pass (close 7) {arguments}))"
    );
    let made = |count| each(count, |i| format!("({i} . {i})"));
    vec![
        case("frame-over-a-page", frame, format!("#({})", made(600))),
        case("branch-over-a-long-arm", long_arm, "(4999 . 5000)"),
        case("closure-after-the-registers", wide, format!("#(7 {})", made(40))),
    ]
}

/// Endless recursion through frames of several pages, none of which is written before the call.
fn check_probes(mode: Mode) {
    let (pairs, all) = (each(1600, |i| format!("[p{i} (f 0)]")), each(1600, |i| format!("p{i}")));
    let program = format!("(module (define (f n) (let ({pairs}) (vector {all}))) (f 0))");
    let sandbox = Sandbox::with("main.exprs", program);
    sandbox.exprsc(&format!("build {}", mode.flags)).output();
    for kilobytes in [256, 320, 384] {
        let run = format!("EXPRSC_STACK={kilobytes}K {} ./a.out", mode.emulator.unwrap_or(""));
        sandbox.shell(&run).fails(70, "out of stack");
    }
}

/// Checks them all in a mode that does not optimise.
pub fn check_operations(mode: Mode) {
    check_probes(mode);
    check_operand_forms(mode);
}

pub fn check_operand_forms(mode: Mode) {
    check(&operand_forms().chain(large_programs()).collect::<Vec<_>>(), mode);
}

#[test]
fn all_registers() {
    check_operations(Mode { flags: "-O0", ..Mode::default() });
}

#[test]
fn four_registers_under_stress() {
    check_operations(Mode { flags: "-O0 --registers 4", stress: true, ..Mode::default() });
}
