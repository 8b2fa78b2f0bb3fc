//! Spells the bits of a constant as the value of the source that they stand for.

use exprsc_ir::{Constant, Datum, Function, Operand, Operation, Program};

use super::contents::Contents;
use super::operation::Immediate;
use crate::hash::Map;

/// The most characters of a static object that are shown.
const LONGEST: usize = 24;

/// The spelling of each constant that `function` mentions or tests for.
pub(crate) fn spellings(function: &Function, contents: &Contents) -> Map<Immediate, String> {
    let operands = function.blocks.iter().flat_map(|block| block.uses());
    let failures = function.instructions().filter_map(|instruction| match instruction.operation {
        Operation::Fail(failure) => Some(Constant::Error(failure)),
        _ => None,
    });
    // Selection turns a subtraction into the addition of the opposite.
    let opposite = |constant| match constant {
        Constant::Fixnum(n) => n.checked_neg().map(Constant::Fixnum),
        _ => None,
    };
    let constants: Vec<Constant> = operands.filter_map(Operand::constant).chain(failures).collect();
    let opposites = constants.iter().copied().filter_map(opposite);
    let all =
        [Constant::Empty, Constant::Void].into_iter().chain(opposites).chain(constants.clone());
    all.filter(|constant| !matches!(constant, Constant::Word(_) | Constant::Float(_)))
        .map(|constant| (contents.immediate(constant), spell(constant, contents.program)))
        .collect()
}

/// A constant as a program would write it, cut short if it is long.
fn spell(constant: Constant, program: &Program) -> String {
    let is_quoted = match constant {
        Constant::Data(id) => matches!(program.data[id], Datum::Pair(_)),
        _ => matches!(constant, Constant::Symbol(_) | Constant::Empty),
    };
    let mut text = String::from(if is_quoted { "'" } else { "" });
    write(constant, program, &mut text);
    if let (Constant::Data(_), Some((cut, _))) = (constant, text.char_indices().nth(LONGEST)) {
        text.replace_range(cut.., "...");
    }
    text.replace(char::is_control, "?")
}

fn write(constant: Constant, program: &Program, out: &mut String) {
    *out += &match constant {
        Constant::Word(n) | Constant::Fixnum(n) => n.to_string(),
        Constant::Float(bits) => format!("{:?}", f64::from_bits(bits)),
        Constant::Boolean(true) => "#t".into(),
        Constant::Boolean(false) => "#f".into(),
        Constant::Empty => "()".into(),
        Constant::Void => "#<void>".into(),
        Constant::Undefined => "#<undefined>".into(),
        Constant::Character(' ') => r"#\space".into(),
        Constant::Character('\n') => r"#\newline".into(),
        Constant::Character(c) if c.is_control() => format!(r"#\x{:x}", u32::from(c)),
        Constant::Character(c) => format!(r"#\{c}"),
        Constant::Symbol(id) => program.symbols[id].to_string(),
        Constant::Error(id) => {
            let position = &program.failures[id].position;
            format!("#<error {}:{}>", position.line, position.column)
        }
        Constant::Procedure(id) => format!("#<procedure {}>", program.functions[id].name),
        Constant::Data(id) => return write_datum(&program.data[id], program, out),
    };
}

/// Stops once there is more than will be shown, which also bounds the depth.
fn write_datum(datum: &Datum, program: &Program, out: &mut String) {
    let spaced = |item| (" ", item);
    let (opener, items): (_, Vec<_>) = match datum {
        _ if out.chars().nth(LONGEST).is_some() => return,
        Datum::Flonum(bits) => return write(Constant::Float(*bits), program, out),
        Datum::Bignum(integer) => return *out += &integer.to_string(),
        Datum::String(text) => {
            return *out += &format!("{:?}", String::from_iter(text.chars().take(LONGEST)));
        }
        Datum::Bytevector(bytes) => {
            let numbers = bytes.iter().map(|&byte| Constant::Word(byte.into()));
            ("#u8(", numbers.take(LONGEST).map(spaced).collect())
        }
        Datum::Vector(elements) => {
            ("#(", elements.iter().copied().take(LONGEST).map(spaced).collect())
        }
        &Datum::Pair(first) => {
            let next = |&[_, cdr]: &[Constant; 2]| match cdr {
                Constant::Data(id) if let Datum::Pair(next) = program.data[id] => Some(next),
                _ => None,
            };
            let pairs: Vec<_> = std::iter::successors(Some(first), next).take(LONGEST).collect();
            let end =
                pairs.last().map(|&[_, cdr]| (" . ", cdr)).filter(|it| it.1 != Constant::Empty);
            ("(", pairs.iter().map(|&[car, _]| spaced(car)).chain(end).collect())
        }
    };
    for (index, (separator, item)) in items.iter().enumerate() {
        *out += if index == 0 { opener } else { separator };
        write(*item, program, out);
    }
    *out += if items.is_empty() { opener } else { "" };
    *out += ")";
}
