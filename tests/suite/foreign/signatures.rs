//! Random signatures, whose other side gcc compiles.
//!
//! Each C function compares every argument with the constant that it should be, and returns one of
//! its own. Scheme passes those constants in such a way that some are known to the optimiser and
//! some are not, and keeps values of every class alive across the call.

use std::fmt::Write;

use crate::case::{Case, Mode, check};

const FUNCTIONS: usize = 40;

/// Names in Scheme and in C, the size in bits, and whether it is signed.
const INTEGERS: [(&str, &str, u32, bool); 13] = [
    ("integer-8", "int8_t", 8, true),
    ("unsigned-8", "uint8_t", 8, false),
    ("short", "short", 16, true),
    ("unsigned-16", "uint16_t", 16, false),
    ("int", "int", 32, true),
    ("unsigned", "unsigned", 32, false),
    ("long", "long", 64, true),
    ("integer-64", "int64_t", 64, true),
    ("ssize_t", "ssize_t", 64, true),
    ("size_t", "size_t", 64, false),
    ("unsigned-long-long", "unsigned long long", 64, false),
    ("void*", "uintptr_t", 64, false),
    ("fixnum", "intptr_t", 61, true),
];

/// SplitMix64.
struct Random(u64);

impl Random {
    fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ mixed >> 31
    }

    fn below(&mut self, end: usize) -> usize {
        self.next() as usize % end
    }
}

/// A value of some type, as both languages write them.
struct Sample {
    scheme_type: &'static str,
    c_type: &'static str,
    /// What `va_arg` must be asked for.
    promoted: &'static str,
    scheme: String,
    c: String,
}

impl Sample {
    /// A float is drawn `floats` times in eight.
    fn new(random: &mut Random, floats: usize) -> Sample {
        let sample = |scheme_type, c_type, promoted, scheme: String, c: String| Sample {
            scheme_type,
            c_type,
            promoted,
            scheme,
            c,
        };
        let number = random.next();
        if random.below(8) < floats {
            let (name, value) = match random.below(2) {
                0 => ("float", f64::from(number as i32 as f32 / 1000.0)),
                _ => ("double", number as i64 as f64 / 3e9),
            };
            return sample(name, name, "double", format!("{value:?}"), format!("{value:?}"));
        }
        match random.below(16) {
            0 => {
                let (scheme, c) = [("#f", "0"), ("#t", "1")][random.below(2)];
                let (name, c_type) = [("boolean", "int"), ("stdbool", "_Bool")][random.below(2)];
                sample(name, c_type, "int", scheme.into(), c.into())
            }
            1 => {
                let code = number as u8;
                sample("char", "unsigned char", "int", format!("#\\x{code:x}"), code.to_string())
            }
            2 if number.is_multiple_of(4) => {
                sample("string", "char *", "char *", "#f".into(), "0".into())
            }
            2 => {
                let text = format!("\"é{number}\"");
                sample("string", "char *", "char *", text.clone(), text)
            }
            3 => {
                let scheme = format!("(bytevector {} 0)", 65 + number % 26);
                sample("u8*", "char *", "char *", scheme, format!("\"\\{:o}\"", 65 + number % 26))
            }
            _ => {
                let (name, c_type, bits, is_signed) = INTEGERS[random.below(INTEGERS.len())];
                let least: i128 = if is_signed { -1 << (bits - 1) } else { 0 };
                let edges = [0, (1 << bits) - 1, -least, (1 << 60) - least, (1 << 60) - least - 1];
                let above = edges.get(random.below(10)).copied().unwrap_or(number.into());
                let value = least + above % (1 << bits);
                let c = format!("({c_type}){}ull", value as u64);
                sample(name, c_type, if bits < 32 { "int" } else { c_type }, value.to_string(), c)
            }
        }
    }

    /// A test in C that `name` has another value.
    fn differs(&self, name: &str) -> String {
        match (self.c_type, &*self.c) {
            ("char *", text) if text != "0" => format!("strcmp({name}, {text})"),
            (_, value) => format!("{name} != {value}"),
        }
    }
}

/// Adds function number `index` to the C file, and a check of it to the Scheme program.
fn add_function(random: &mut Random, index: usize, c: &mut String, scheme: &mut String) {
    let count = if index == 0 { 127 } else { random.below(28) };
    let floats = random.below(8);
    let arguments: Vec<Sample> = (0..count).map(|_| Sample::new(random, floats)).collect();
    let result =
        std::iter::repeat_with(|| Sample::new(random, 2)).find(|it| it.scheme_type != "u8*");
    let result = result.unwrap();
    let fixed = if count > 0 && random.below(3) == 0 { 1 + random.below(count) } else { count };
    let is_variadic = fixed < count;

    let declared =
        arguments[..fixed].iter().zip(0..).map(|(it, at)| format!("{} a{at}", it.c_type));
    let declared: Vec<String> = declared.chain(is_variadic.then(|| "...".into())).collect();
    _ = writeln!(c, "{} f{index}({}) {{", result.c_type, declared.join(", "));
    _ = writeln!(c, "  EXPECT_ALIGNED({index});");
    if is_variadic {
        _ = writeln!(c, "  va_list rest; va_start(rest, a{});", fixed - 1);
    }
    for (at, argument) in arguments.iter().enumerate() {
        if at >= fixed {
            _ = writeln!(c, "  {0} a{at} = va_arg(rest, {0});", argument.promoted);
        }
        _ = writeln!(c, "  if ({}) wrong({index}, {at});", argument.differs(&format!("a{at}")));
    }
    _ = writeln!(c, "  return {};\n}}", result.c);

    let convention = if is_variadic { format!("(__varargs_after {fixed})") } else { String::new() };
    let types: Vec<&str> = arguments.iter().map(|it| it.scheme_type).collect();
    let operand = |it: &Sample| match random.below(2) {
        0 => format!(" (unknown {})", it.scheme),
        _ => format!(" {}", it.scheme),
    };
    let operands: String = arguments.iter().map(operand).collect();
    let (types, returned, expected) = (types.join(" "), result.scheme_type, result.scheme);
    _ = writeln!(
        scheme,
        "(define f{index} (foreign-procedure {convention} \"f{index}\" ({types}) {returned}))"
    );
    _ = writeln!(scheme, "(expect {index} {expected} (f{index}{operands}))");
}

const C_PRELUDE: &str = r#"
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/types.h>
static void wrong(int function, int argument) { printf("f%d: argument %d\n", function, argument); }
/* It also leaves rubbish in the registers that a callee may destroy. */
#define EXPECT_ALIGNED(function) \
  char text[64]; \
  snprintf(text, sizeof text, "%f %d", 1.5 * function, function); \
  if ((uintptr_t)__builtin_frame_address(0) % 16) wrong(function, -1)
"#;

const SCHEME_PRELUDE: &str = "
(import (scheme base) (scheme write) (scheme process-context) (exprsc foreign))
(define one (length (command-line)))
(define (unknown value) (vector-ref (vector 'wrong value) one))
(define-syntax expect
  (syntax-rules ()
    ((_ number expected call)
     (let* ((pair (unknown (list number))) (whole (+ one number)) (float (+ (inexact one) number))
            (result call))
       (unless (and (equal? result expected) (= (+ (car pair) 1) whole float))
         (write (list number result pair whole float)))))))
";

fn case(seed: u64, compiler: &str) -> Case {
    let (mut c, mut program) = (C_PRELUDE.to_owned(), SCHEME_PRELUDE.to_owned());
    let random = &mut Random(seed);
    (0..FUNCTIONS).for_each(|index| add_function(random, index, &mut c, &mut program));
    Case {
        name: format!("seed {seed}"),
        program: program + "(display \"checked\\n\")",
        files: [("other.c".into(), c)].into(),
        before: vec![format!("{compiler} -O{} -w -c other.c", seed % 2 * 2)],
        flags: "--link other.o".into(),
        out: "checked\n".into(),
        ..Case::default()
    }
}

/// Each mode has a seed of its own. `EXPRSC_SEED` gives another first one.
pub fn check_signatures(modes: &[Mode], compiler: &str) {
    let first = std::env::var("EXPRSC_SEED").map_or(1, |seed| seed.parse().unwrap());
    for (&mode, seed) in modes.iter().zip(first..) {
        check(&[case(seed, compiler)], mode);
    }
}
