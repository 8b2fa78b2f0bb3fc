//! Spells machine operations, before allocation or after it.

use exprsc_ir::text::ValueNames;
use exprsc_ir::{self as ir, Callee, FloatArithmetic, Program, Representation, Unsigned, Value};
use exprsc_regalloc::{Class, Location, Move, Register, Source, Variable};
use exprsc_runtime::layout::WORD;
use index_vec::IndexVec;

use crate::backend::{
    Address, Base, Binary, Comparison, Contents, Function, Immediate, Input, Operation, Point,
    Processor, Relation, Symbol, SymbolNames, Test, Trace, Tracker, Width, held_at, spellings,
};
use crate::hash::Map;

/// The variables have the names of the graph's values, and the back end's own go on from there.
/// A constant is shown as the value that its bits stand for, and a raw word as in `8w`.
pub(super) struct Notation<'a> {
    function: &'a Function,
    pub processor: &'a Processor,
    pub names: &'a SymbolNames,
    variables: IndexVec<Variable, String>,
    constants: Map<Immediate, String>,
    /// Whether the function computes with words alone, which then need no mark.
    is_raw: bool,
}

impl<'a> Notation<'a> {
    pub fn new(
        source: &ir::Function,
        function: &'a Function,
        contents: &Contents,
        processor: &'a Processor,
        names: &'a SymbolNames,
    ) -> Notation<'a> {
        let mut values = ValueNames::new(source);
        let name = |variable: Variable| match values.get(Value::new(variable.index())) {
            Some(name) => name.to_owned(),
            None if variable < source.values.len() || function.kinds[variable].constant => {
                String::new()
            }
            None => values.temporary(),
        };
        let variables = function.kinds.indices().map(name).collect();
        let is_raw = contents.program.functions[Program::ENTRY].result == Representation::Word;
        let constants = if is_raw { Map::default() } else { spellings(source, contents) };
        Notation { function, processor, names, variables, constants, is_raw }
    }

    pub fn variable(&self, variable: Variable) -> String {
        match self.function.constants.get(&variable) {
            Some(float) if self.function.kinds[variable].class == Class::Float => {
                format!("{:?}", f64::from_bits(float.value as u64))
            }
            Some(&value) => self.constant(value),
            None => self.variables[variable].clone(),
        }
    }

    fn constant(&self, bits: Immediate) -> String {
        self.constants.get(&bits).cloned().unwrap_or_else(|| self.word(bits))
    }

    fn word(&self, bits: Immediate) -> String {
        self.names.immediate(bits) + if bits.symbol.is_none() && !self.is_raw { "w" } else { "" }
    }

    /// What each of the allocator's moves is for: `spill row`, `reload row`, `copy row`, or on an
    /// edge `load 0 for row`.
    pub fn purposes(&self, source: &ir::Function, trace: &Trace) -> Map<Point, String> {
        let (function, mut purposes) = (self.function, Map::default());
        let tracker = Tracker::new(source, function, &trace.allocation, &trace.explanation);
        tracker.run(|point, holdings, step| {
            let Some(Move { from, to }) = step else { return };
            let (verb, held): (_, Vec<_>) = match from {
                Source::Constant(constant) => ("load", vec![constant]),
                Source::Location(from) => {
                    let verb = match (from, to) {
                        (Location::Slot(_), _) => "reload",
                        (_, Location::Slot(_)) => "spill",
                        _ => "copy",
                    };
                    (verb, held_at(holdings, from).iter().map(|holding| holding.value).collect())
                }
            };
            let Some(&value) = held.iter().max_by_key(|&&it| tracker.is_live(it, point)) else {
                return;
            };
            let mut purpose = format!("{verb} {}", self.variable(value));
            if let Point::Edge(block, edge, _) = point {
                let (block, edge) = (&function.blocks[block], edge as usize);
                let parameters = &function.blocks[block.successors[edge]].parameters;
                let passed =
                    block.arguments[edge].iter().zip(parameters).filter(|it| *it.0 == value);
                let takers: Vec<_> = passed.map(|(_, &it)| self.variable(it)).collect();
                if !takers.is_empty() {
                    purpose += &format!(" for {}", takers.join(" or "));
                }
            }
            purposes.insert(point, purpose);
        });
        purposes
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

    pub fn input<R>(
        &self,
        operation: Operation,
        input: Input<R>,
        name: impl Fn(R) -> String,
    ) -> String {
        use Binary::{Multiply, MultiplyHigh, ShiftLeft, ShiftRight};
        match input {
            Input::Register(register) => name(register),
            Input::Immediate(immediate) => match operation {
                // A factor or a count is a plain number, whatever the other operand is.
                Operation::Binary(Multiply | MultiplyHigh | ShiftLeft | ShiftRight)
                | Operation::Checked(Multiply) => self.names.immediate(immediate),
                _ => self.constant(immediate),
            },
            Input::Memory(Address { base: Base::Symbol(Symbol::Float(bits)), .. }) => {
                format!("{:?}", f64::from_bits(bits))
            }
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
            Operation::Remember | Operation::RememberNew | Operation::RememberFlonum => {
                format!("barrier {all}")
            }
            Operation::Reserve(bytes) => format!("reserve {bytes}"),
            Operation::Binary(operator) => inputs.join(infix(operator)),
            Operation::Checked(operator) => format!("checked {}", inputs.join(infix(operator))),
            Operation::Float(operator) => format!("{} {all}", float_operator(operator)),
            Operation::Unsigned(operator) => format!("{} {all}", unsigned_operator(operator)),
            Operation::Box => format!("box {all}"),
            Operation::Unbox => format!("unbox {all}"),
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

fn unsigned_operator(operator: Unsigned) -> &'static str {
    match operator {
        Unsigned::ShiftRight => "ushr",
        Unsigned::Rotate => "rotate",
        Unsigned::RotateHalf => "rotate32",
        Unsigned::MultiplyHigh => "umulhigh",
        Unsigned::Quotient => "udiv",
        Unsigned::Remainder => "urem",
        Unsigned::ProductRemainder => "umulrem",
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
