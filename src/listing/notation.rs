//! Spells machine operations, before allocation or after it.

use exprsc_ir::{Callee, FloatArithmetic};
use exprsc_regalloc::{Class, Location, Register, Variable};
use exprsc_runtime::layout::WORD;

use crate::backend::{
    Address, Base, Binary, Comparison, Function, Input, Operation, Processor, Relation, Symbol,
    SymbolNames, Test, Width,
};

pub(super) struct Notation<'a> {
    pub function: &'a Function,
    pub processor: &'a Processor,
    pub names: &'a SymbolNames,
}

impl Notation<'_> {
    /// A constant is shown by its value.
    pub fn variable(&self, variable: Variable) -> String {
        match self.function.constants.get(&variable) {
            Some(float) if self.function.kinds[variable].class == Class::Float => {
                format!("{:?}", f64::from_bits(float.value as u64))
            }
            Some(&value) => self.names.immediate(value),
            None => format!("v{}", variable.index()),
        }
    }

    pub fn register(&self, register: Register) -> String {
        self.processor.register_name(register)
    }

    pub fn location(&self, location: Location) -> String {
        match location {
            Location::Register(register) => self.register(register),
            Location::Slot(slot) => slot_name(slot.index()),
        }
    }

    pub fn input<R>(&self, input: Input<R>, name: impl Fn(R) -> String) -> String {
        match input {
            Input::Register(register) => name(register),
            Input::Immediate(immediate) => self.names.immediate(immediate),
            Input::Memory(address) => self.address(address.map(name)),
        }
    }

    pub fn instruction(
        &self,
        operation: Operation,
        results: &[String],
        inputs: &[String],
    ) -> String {
        let all = inputs.join(", ");
        let action = match operation {
            Operation::Enter => "arguments".into(),
            Operation::Load => all,
            Operation::Address => format!("address {all}"),
            Operation::Store => inputs.join(" = "),
            Operation::Remember | Operation::RememberNew => format!("barrier {all}"),
            Operation::Reserve(bytes) => format!("reserve {bytes}"),
            Operation::Binary(operator) => inputs.join(infix(operator)),
            Operation::Checked(operator) => format!("checked {}", inputs.join(infix(operator))),
            Operation::Float(operator) => format!("{} {all}", float_operator(operator)),
            Operation::ToFloat => format!("float {all}"),
            Operation::Truncate => format!("truncate {all}"),
            Operation::ToSingle => format!("single {all}"),
            Operation::FromSingle => format!("double {all}"),
            Operation::Boolean(test) => format!("boolean {}", question(test, inputs)),
            Operation::Select(test) => {
                let choices = inputs[test.inputs()..].join(" else ");
                format!("if {} then {choices}", question(test, inputs))
            }
            Operation::Call(callee) => format!("call {}({all})", self.callee(callee)),
            Operation::CallForeign(id) => {
                format!("call foreign {}({all})", self.names.symbol(Symbol::Foreign(id)))
            }
            Operation::OpenFrame => "open frame".into(),
            Operation::CloseFrame => "close frame".into(),
            Operation::Jump => "jump".into(),
            Operation::Branch(test) => format!("branch {}", question(test, inputs)),
            Operation::Switch(number) => format!("switch {all} by table.{number}"),
            Operation::TailCall(callee) => format!("tail {}({all})", self.callee(callee)),
            Operation::LastCall(function) => {
                format!("last call {}({all})", self.callee(Callee::Function(function)))
            }
            Operation::Return => format!("return {all}"),
            Operation::Trap => "trap".into(),
        };
        if results.is_empty() { action } else { format!("{} = {action}", results.join(", ")) }
    }

    fn callee(&self, callee: Callee) -> String {
        match callee {
            Callee::Function(id) => format!("@{}", self.names.symbol(Symbol::Function(id))),
            Callee::Closure | Callee::Listed => "closure".into(),
            Callee::Service(service) => service.name().into(),
            Callee::Foreign(_) => unreachable!("it has operations of its own"),
        }
    }

    fn address(&self, address: Address<String>) -> String {
        let mut text = match address.base {
            Base::Stack => return slot_name(address.offset as usize / WORD),
            Base::Register(name) => name,
            Base::Symbol(symbol) => self.names.symbol(symbol),
            Base::Heap => "heap".into(),
        };
        text.extend(address.index.map(|index| format!("+{index}")));
        text.extend((address.offset != 0).then(|| format!("{:+}", address.offset)));
        match address.width {
            Width::Bits8 => format!("u8[{text}]"),
            Width::Bits16 => format!("u16[{text}]"),
            Width::Bits32 => format!("u32[{text}]"),
            Width::Signed8 => format!("s8[{text}]"),
            Width::Signed16 => format!("s16[{text}]"),
            Width::Signed32 => format!("s32[{text}]"),
            Width::Single => format!("f32[{text}]"),
            Width::Bits64 | Width::Float => format!("[{text}]"),
        }
    }
}

fn slot_name(slot: usize) -> String {
    format!("slot{slot}")
}

fn infix(operator: Binary) -> &'static str {
    match operator {
        Binary::Add => " + ",
        Binary::Subtract => " - ",
        Binary::Multiply => " * ",
        Binary::ShiftRight => " >> ",
        Binary::ShiftLeft => " << ",
        Binary::MultiplyHigh => " *high ",
        Binary::Quotient => " / ",
        Binary::Remainder => " % ",
        Binary::And => " & ",
        Binary::Or => " | ",
        Binary::ExclusiveOr => " ^ ",
    }
}

fn float_operator(operator: FloatArithmetic) -> &'static str {
    match operator {
        FloatArithmetic::Add => "add",
        FloatArithmetic::Subtract => "subtract",
        FloatArithmetic::Multiply => "multiply",
        FloatArithmetic::Divide => "divide",
        FloatArithmetic::SquareRoot => "square root",
        FloatArithmetic::Absolute => "absolute",
    }
}

fn question(test: Test, inputs: &[String]) -> String {
    let relation = match test.relation {
        Relation::Equal => "==",
        Relation::NotEqual => "!=",
        Relation::Less => "<",
        Relation::NotLess => ">=",
        Relation::Greater => ">",
        Relation::NotGreater => "<=",
        Relation::Below => "<u",
        Relation::NotBelow => ">=u",
        Relation::Above => ">u",
        Relation::NotAbove => "<=u",
        Relation::Overflow => "overflow",
        Relation::NoOverflow => "no overflow",
    };
    match test.comparison {
        Comparison::Overflow => relation.into(),
        Comparison::Header(_) => format!("header {} {relation} {}", inputs[0], inputs[1]),
        Comparison::Inputs | Comparison::Floats => {
            format!("{} {relation} {}", inputs[0], inputs[1])
        }
        Comparison::Tag { tag, mask } => format!("{} & {mask} {relation} {tag}", inputs[0]),
    }
}
