//! The IR operations that only Scheme uses, on edge values, against what Rust computes.
//!
//! Each operand is tried both as a parameter and as a constant, which get different instructions.

use std::collections::BTreeMap;
use std::fmt::{Display, Write};

use exprsc_runtime::layout::{Element, FIXNUM_MAX, FIXNUM_MIN};

use crate::case::{Case, Mode, check};
use crate::unsigned_operations::{boxes, unsigned_words};

const FIXNUMS: [i64; 7] = [0, -1, 2, -7, (1 << 29) + 3, FIXNUM_MAX, FIXNUM_MIN];
const WORDS: [i64; 6] = [1, -1, 24, 0xffff_ffff, i64::MAX, i64::MIN];
const FLOATS: [f64; 6] = [0.0, -0.0, -2.75, 5e-324, f64::INFINITY, f64::NAN];

/// The definitions that checks share. `@same` tells zeros apart, but no two kinds of not-a-number.
const CONTEXT: &str = r#"
    function @same(x: float, y: float) {
        if float equal(x, y) then equal else unequal
    equal: p: float = float divide(1.0f, x) q: float = float divide(1.0f, y)
        signs = select float equal(p, q, #t, #f) return signs
    unequal: a = select float equal(x, x, #f, #t) b = select float equal(y, y, #f, a) return b }
    function @churn() { jump again(3) again(n): p = allocate pair(n, n) store global $sink(p)
        m = subtract(n, 1) if equal(m, 0) then end else again(m) end: return 0 }
    function @first(list) procedure listed 0 { x = load car(list) return x }
    global $sink  symbol %a  symbol %b  record ^point 2  record ^line 2
    data &pair = pair(5, #empty)  data &vector = vector(1)  data &flonum = flonum 2.5f
    data &unsigned = bignum 18446744073709551615  data &long = bignum 18446744073709551616
    data &negative = bignum -9223372036854775808
    data &string = string "aλ😀"  data &bytes = bytevector(0, 128, 255)"#;

/// A program that returns 0, or else an error that describes the last of its checks that fails.
#[derive(Default)]
pub struct Checks {
    /// The number of each function, by its text after the name.
    functions: BTreeMap<String, usize>,
    calls: String,
    count: usize,
}

impl Checks {
    /// Expects `body` to return `expected`, when `$0`, `$1` and so on stand for `operands`.
    pub fn add(&mut self, body: &str, operands: &[String], expected: impl Display) {
        for constant in 0..=operands.len().min(2) {
            let mut text = body.to_owned();
            let (mut parameters, mut arguments) = (Vec::new(), Vec::new());
            for (index, operand) in operands.iter().enumerate().rev() {
                let mut name = operand.clone();
                if index + 1 != constant {
                    name = format!("p{index}");
                    parameters.push(format!("{name}: {}", representation(operand)));
                    arguments.push(operand.as_str());
                }
                text = text.replace(&format!("${index}"), &name);
            }
            let expected = expected.to_string();
            let (parameters, result) = (parameters.join(", "), representation(&expected));
            let function = format!("({parameters}) -> {result} {{ {text} }}");
            self.call(function, &arguments.join(", "), &expected);
        }
    }

    /// Expects one operation to yield `expected`.
    pub fn yields(&mut self, operation: &str, operands: &[String], expected: String) {
        let places: Vec<_> = (0..operands.len()).map(|index| format!("${index}")).collect();
        let (places, result) = (places.join(", "), representation(&expected));
        self.add(&format!("r: {result} = {operation}({places}) return r"), operands, expected);
    }

    /// Tries a condition as a boolean, as a choice of floats, and as a branch either way round.
    pub fn holds(&mut self, condition: &str, operands: &[String], expected: bool) {
        let asked = if operands.len() == 1 { "$0" } else { "$0, $1" };
        let body = format!(
            "b = select {condition}({asked}, #t, #f) n = select equal(b, #t, 1, 0)
            f: float = select {condition}({asked}, 2.0f, 0.0f) t = convert truncate(f) s = add(n, t)
            if {condition}({asked}) then one else next(s)
            one cold: u = add(s, 4) jump next(u)
            next(v): if {condition}({asked}) then two else end
            two: w = add(v, 8) return w  end cold: return v"
        );
        self.add(&body, operands, if expected { 15 } else { 0 });
    }

    fn call(&mut self, function: String, arguments: &str, expected: &str) {
        let description =
            format!("{function} of ({arguments}) is not {expected}").replace('\n', " ");
        self.count += 1;
        let (n, count) = (self.count, self.functions.len());
        let (callee, result) =
            (*self.functions.entry(function).or_insert(count), representation(expected));
        let test = match result {
            "float" => format!("s = call @same(r, {expected}) if equal(s, #t)"),
            _ => format!("if equal(r, {expected})"),
        };
        _ = writeln!(
            self.calls,
            "function @c{n}() {{ r: {result} = call @f{callee}({arguments}) {test} then on else stop
            on: tail @c{}()  stop: return !{n} }}  failure !{n} = 1 \"\":0:0 {description:?}",
            n - 1
        );
    }

    fn case(self) -> Case {
        let mut program = format!("exprsc-ir 2 function @main() {{ tail @c{}() }}", self.count);
        program.extend(["function @c0() { return 0 }", CONTEXT, "\n", &self.calls]);
        program.extend(self.functions.iter().map(|(rest, n)| format!("function @f{n}{rest}\n")));
        Case { name: "operations".into(), program, out: "0\n".into(), ..Case::default() }
    }
}

fn representation(constant: &str) -> &'static str {
    let is_number = constant.starts_with(|c: char| c == '-' || c.is_ascii_digit());
    match constant.chars().last() {
        _ if constant.starts_with("#x") => "float",
        Some('w') if is_number => "word",
        _ => "tagged",
    }
}

pub fn float(value: f64) -> String {
    format!("#x{:x}", value.to_bits())
}

fn texts<const N: usize>(operands: [impl Display; N]) -> [String; N] {
    operands.map(|operand| operand.to_string())
}

pub fn pairs<T: Copy>(values: &[T]) -> impl Iterator<Item = (T, T)> {
    values.iter().flat_map(|&a| values.iter().map(move |&b| (a, b)))
}

fn wrap(n: i64) -> i64 {
    n << 3 >> 3
}

fn integers(checks: &mut Checks, values: &[i64], spell: fn(i64) -> String) {
    for (a, b) in pairs(values).filter(|&(_, b)| b != 0) {
        checks.yields("quotient", &[a, b].map(spell), spell(a.wrapping_div(b)));
        checks.yields("remainder", &[a, b].map(spell), spell(a.wrapping_rem(b)));
    }
    for ((&a, &b), count) in
        values.iter().zip(values.iter().rev()).zip([1, 0, 60, 33].iter().cycle())
    {
        for (operation, result) in [("and", a & b), ("or", a | b), ("xor", a ^ b)] {
            checks.yields(operation, &[a, b].map(spell), spell(result));
        }
        checks.yields("shift-left", &[a, *count].map(spell), spell(a << count));
        checks.yields("shift-right", &[a, *count].map(spell), spell(a >> count));
    }
}

/// A reciprocal that is too coarse fails first next to the greatest multiples of its divisor.
fn reciprocals(checks: &mut Checks, greatest: i64, spell: fn(i64) -> String) {
    for divisor in [3, 7, 641, 1_000_000_007, greatest / 2 + 2, greatest - 1] {
        let multiple = greatest - greatest % divisor;
        for a in [multiple, multiple - 1, -multiple, 1 - multiple] {
            checks.yields("quotient", &[a, divisor].map(spell), spell(a / divisor));
        }
    }
}

fn overflows(checks: &mut Checks) {
    for (a, b) in pairs(&[-1, 2, 1 << 30, FIXNUM_MAX, FIXNUM_MIN]) {
        let (x, y) = (i128::from(a), i128::from(b));
        for (operator, exact) in [("add", x + y), ("subtract", x - y), ("multiply", x * y)] {
            let wraps = i128::from(wrap(exact as i64)) != exact;
            let fused = format!(
                "if overflows {operator}($0, $1) then wraps else fits
                fits: r = {operator}($0, $1) return r  wraps cold: s = xor($0, $1) return s"
            );
            checks.add(&fused, &texts([a, b]), if wraps { a ^ b } else { exact as i64 });
            let choice = format!("r = select overflows {operator}($0, $1, 0, 1) return r");
            checks.add(&choice, &texts([a, b]), i64::from(!wraps));
        }
    }
}

fn floats(checks: &mut Checks) {
    for (a, b) in pairs(&FLOATS).step_by(5).chain([
        (0.0, -0.0),
        (-2.75, 0.0),
        (1.5, f64::NAN),
        (f64::NAN, 0.0),
    ]) {
        let operands = [a, b].map(float);
        for (operator, result) in
            [("add", a + b), ("subtract", a - b), ("multiply", a * b), ("divide", a / b)]
        {
            checks.yields(&format!("float {operator}"), &operands, float(result));
        }
        for (order, holds) in [("equal", a == b), ("less", a < b), ("at-most", a <= b)] {
            checks.holds(&format!("float {order}"), &operands, holds);
        }
    }
    for a in FLOATS {
        checks.yields("float square-root", &[float(a)], float(a.sqrt()));
        checks.yields("float absolute", &[float(a)], float(a.abs()));
        let boxed = "x = allocate flonum($0) y = allocate flonum(2.0f) z = call @churn()
            f: float = load float(x) g: float = load float(y) r: float = float divide(f, g) return r";
        checks.add(boxed, &[float(a)], float(a / 2.0));
    }
    for n in FIXNUMS {
        checks.yields("convert to-float", &texts([n]), float(n as f64));
    }
    for a in [-0.0, 0.99, -2.75, 1e18, FIXNUM_MIN as f64] {
        checks.yields("convert truncate", &[float(a)], (a as i64).to_string());
    }
}

/// More floats than any target has registers for, among integers, are passed, rotated in a loop,
/// and kept across a collection and a call.
fn many_floats(checks: &mut Checks) {
    const COUNT: usize = 35;
    let list = |item: &dyn Fn(usize) -> String| (0..COUNT).map(item).collect::<Vec<_>>().join(", ");
    let mut body = format!(
        "jump turn($0, {}) turn(n, {}): m = subtract(n, 1) p = allocate pair(n, n) store global $sink(p)
        if equal(n, 0) then sum else turn(m, {}) sum: z = call @churn() s0: float = convert to-float(${})",
        list(&|index| format!("${}", index + 1)),
        list(&|index| format!("x{index}: float")),
        list(&|index| format!("x{}", (index + 1) % COUNT)),
        COUNT + 1
    );
    let mut expected = 9.0;
    for index in 0..COUNT {
        let next = index + 1;
        _ = write!(body, " d{index}: float = float add(s{index}, s{index})");
        _ = write!(body, " s{next}: float = float add(d{index}, x{index})");
        expected = expected * 2.0 + ((index + 3) % COUNT) as f64;
    }
    let floats = (0..COUNT).map(|index| float(index as f64));
    let operands: Vec<_> = texts([3]).into_iter().chain(floats).chain(texts([9])).collect();
    checks.add(&format!("{body} return s{COUNT}"), &operands, float(expected));
}

fn kinds(checks: &mut Checks) {
    let samples = [
        ("fixnum", "5"),
        ("character", "'a'"),
        ("symbol", "%b"),
        ("flonum", "&flonum"),
        ("string", "&string"),
        ("bytevector", "&bytes"),
    ];
    for (kind, value) in samples {
        for asked in
            ["symbol", "flonum", "bignum", "string", "bytevector", "record", "continuation"]
        {
            checks.holds(&format!("is {asked}"), &texts([value]), asked == kind);
        }
        checks.holds("instance ^point", &texts([value]), false);
    }
    for (condition, holds) in
        [("is record", 1), ("instance ^line", 1), ("instance ^point", 0), ("is string", 0)]
    {
        let body =
            format!("x = allocate record ^line(1, 2) r = select {condition}(x, 1, 0) return r");
        checks.add(&body, &[], holds);
    }
    checks.holds("accepts 1", &texts(["@first"]), false);
    checks.yields("call listed", &texts(["&pair", "@first"]), "5".into());
    for (conversion, from, to) in [
        ("to-number", "'\\u{10ffff}'", "1114111"),
        ("to-number", "%b", "1"),
        ("to-character", "955", "'λ'"),
        ("to-symbol", "1", "%b"),
        ("any-number", "-4", "-4"),
    ] {
        checks.yields(&format!("convert {conversion}"), &texts([from]), to.into());
    }
}

fn fields(checks: &mut Checks) {
    checks.yields("load float", &texts(["&flonum"]), float(2.5));
    checks.yields("load size", &texts(["&string"]), "3".into());
    checks.yields("load size", &texts(["&bytes"]), "3".into());
    for (field, object, elements) in
        [("character", "&string", ["'a'", "'λ'", "'😀'"]), ("byte", "&bytes", ["0", "128", "255"])]
    {
        for (index, element) in elements.into_iter().enumerate() {
            checks.yields(
                &format!("load {field}"),
                &texts([object, &index.to_string()]),
                element.into(),
            );
            let body = format!(
                "old = load {field}({object}, $0) store {field}({object}, $0, $1)
                new = load {field}({object}, $0) store {field}({object}, $0, old) return new"
            );
            checks.add(
                &body,
                &texts([&index.to_string(), elements[2 - index]]),
                elements[2 - index],
            );
        }
    }
    checks.add("x = allocate record ^line(1, 2) r = load record-type(x) return r", &[], 1);
    for (make, field, operands) in [
        ("allocate record ^point(1, 2)", "slot ^point 1", "x"),
        ("allocate pair(1, 2)", "car", "x"),
        ("allocate pair(1, 2)", "cdr", "x"),
        ("select equal(0, 0, &pair, 0)", "cdr", "x"),
        ("select equal(0, 0, &vector, 0)", "element", "x, 0"),
    ] {
        let body = format!(
            "x = {make} a = call @churn() young = allocate pair($0, 0) store {field}({operands}, young)
            b = call @churn() kept = load {field}({operands}) r = load car(kept) return r"
        );
        checks.add(&body, &texts([77]), 77);
    }
}

fn fixnums(checks: &mut Checks) {
    integers(checks, &FIXNUMS, |n| wrap(n).to_string());
    reciprocals(checks, FIXNUM_MAX, |n| n.to_string());
}

fn words(checks: &mut Checks) {
    integers(checks, &WORDS, |n| format!("{n}w"));
    reciprocals(checks, i64::MAX, |n| format!("{n}w"));
}

/// Each store is read back after a collection, and must leave its neighbours at zero.
fn uniform_vectors(checks: &mut Checks) {
    for element in Element::ALL {
        let (name, make) =
            (element.name(), format!("call service make-uniform({}, 3)", element as u8));
        let samples: Vec<[String; 3]> = match element.range() {
            None => {
                let rounded = |x| if element == Element::F32 { f64::from(x as f32) } else { x };
                [0.0, -0.1].map(|x| [x, rounded(x), 0.0].map(float)).into()
            }
            Some(_) if element.size_shift() == 3 => {
                [0, -2, i64::MIN].map(|n| [n, n, 0].map(|n| format!("{n}w"))).into()
            }
            Some(range) => {
                let (least, greatest) = range.into_inner();
                [[greatest, greatest, 0], [greatest + 1, least, 0]].map(texts).into()
            }
        };
        for [stored, loaded, zero] in samples {
            let held = representation(&zero);
            for (index, expected) in [("0", &zero), ("$0", &loaded), ("2", &zero)] {
                let body = format!(
                    "v = {make} store uniform {name}(v, $0, $1) c = call @churn()
                    r: {held} = load uniform {name}(v, {index}) return r"
                );
                checks.add(&body, &["1".into(), stored.clone()], expected);
            }
        }
        let body = format!("v = {make} r = select is uniform s16(v, 1, 0) return r");
        checks.add(&body, &[], u8::from(element == Element::S16));
    }
    for n in FIXNUMS {
        checks.yields("convert to-word", &texts([n]), format!("{n}w"));
    }
    for n in WORDS {
        checks.yields("convert to-fixnum", &[format!("{n}w")], wrap(n).to_string());
    }
}

/// Checks them all, with a collection at every allocation.
pub fn check_scheme_operations(mode: Mode) {
    let cases = [
        fixnums,
        words,
        overflows,
        floats,
        many_floats,
        kinds,
        fields,
        uniform_vectors,
        unsigned_words,
        boxes,
    ]
    .map(|group| {
        let mut checks = Checks::default();
        group(&mut checks);
        checks.case()
    });
    check(&cases, Mode { stress: true, ..mode });
}

#[test]
fn all_registers() {
    check_scheme_operations(Mode { flags: "-O0", ..Mode::default() });
}

#[test]
fn four_registers() {
    check_scheme_operations(Mode { flags: "-O0 --registers 4", ..Mode::default() });
}

#[test]
fn optimized() {
    check_scheme_operations(Mode::default());
}
