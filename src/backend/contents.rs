//! What goes into the executable: the functions, data and messages that running code can reach.

use exprsc_ir::{
    Callee, Constant, DataId, Datum, FailureId, Field, Function, FunctionId, Operand, Operation,
    Program, Shape,
};
use exprsc_runtime::layout;
use exprsc_runtime::service::Service;
use index_vec::{IndexVec, index_vec};

use super::operation::{Immediate, Symbol};

/// The reachable part of a program.
pub(crate) struct Contents<'a> {
    pub program: &'a Program,
    pub functions: IndexVec<FunctionId, bool>,
    /// The functions whose static closure is used.
    pub procedures: IndexVec<FunctionId, bool>,
    pub data: IndexVec<DataId, bool>,
    /// The failures that can happen, in the order of their messages.
    pub messages: Vec<FailureId>,
    message_numbers: IndexVec<FailureId, Option<u32>>,
    /// How often each static object is mentioned, other than as the template of a copy.
    exposures: IndexVec<DataId, u32>,
    stores_in_pairs: bool,
    stores_in_vectors: bool,
    asks_for_names: bool,
}

impl<'a> Contents<'a> {
    /// Finds what the program's entry and the other `roots` can reach.
    pub fn new(program: &'a Program, roots: &[FunctionId]) -> Contents<'a> {
        let mut contents = Contents {
            program,
            functions: index_vec![false; program.functions.len()],
            procedures: index_vec![false; program.functions.len()],
            data: index_vec![false; program.data.len()],
            messages: Vec::new(),
            message_numbers: index_vec![None; program.failures.len()],
            exposures: index_vec![0; program.data.len()],
            stores_in_pairs: false,
            stores_in_vectors: false,
            asks_for_names: false,
        };
        let mut pending: Vec<Symbol> = roots.iter().copied().map(Symbol::Function).collect();
        pending.push(Symbol::Function(Program::ENTRY));
        while let Some(symbol) = pending.pop() {
            contents.reach(symbol, &mut pending);
        }
        contents
    }

    /// Whether all that a constant refers to is in the executable.
    pub fn has(&self, constant: Constant) -> bool {
        match constant {
            Constant::Error(id) => self.message_numbers[id].is_some(),
            Constant::Data(id) => self.data[id],
            Constant::Procedure(id) => self.procedures[id],
            _ => true,
        }
    }

    /// The bits of a constant that reachable code or data mentions.
    pub fn immediate(&self, constant: Constant) -> Immediate {
        let bits = match constant {
            Constant::Word(n) => n as u64,
            Constant::Float(bits) => bits,
            Constant::Symbol(id) => layout::symbol(id.raw()),
            Constant::Fixnum(n) => layout::fixnum(n),
            Constant::Boolean(true) => layout::TRUE,
            Constant::Boolean(false) => layout::FALSE,
            Constant::Empty => layout::EMPTY,
            Constant::Void => layout::VOID,
            Constant::Undefined => layout::UNDEFINED,
            Constant::Character(c) => layout::character(c),
            Constant::Error(id) => {
                let message = self.message_numbers[id].expect("a reachable failure has a message");
                layout::error(self.program.failures[id].code, message)
            }
            Constant::Data(id) if let Some(flonum) = self.self_tagged(id) => flonum,
            Constant::Data(id) => {
                let tag = match self.program.data[id] {
                    Datum::Pair(_) => layout::PAIR_TAG,
                    Datum::Vector(_) => layout::VECTOR_TAG,
                    Datum::Flonum(_) => layout::FLONUM_TAG,
                    Datum::Bignum(_) | Datum::String(_) | Datum::Bytevector(_) => {
                        layout::HEADED_TAG
                    }
                };
                return Immediate::tagged(Symbol::Datum(id), tag);
            }
            Constant::Procedure(id) => {
                return Immediate::tagged(Symbol::Procedure(id), layout::PROCEDURE_TAG);
            }
        };
        Immediate { symbol: None, value: bits as i64 }
    }

    /// Whether the program may store into a static object. Services write strings and bytevectors.
    pub fn is_writable(&self, id: DataId) -> bool {
        match self.program.data[id] {
            Datum::Pair(_) => self.stores_in_pairs,
            Datum::Vector(_) => self.stores_in_vectors && self.exposures[id] > 0,
            Datum::Flonum(_) | Datum::Bignum(_) => false,
            Datum::String(_) | Datum::Bytevector(_) => true,
        }
    }

    /// Whether a report of a wrong count of arguments may need the name of this function. One that
    /// is listed reports for itself.
    pub fn needs_name(&self, id: FunctionId) -> bool {
        let function = &self.program.functions[id];
        self.asks_for_names
            && function.procedure.is_some_and(|procedure| procedure.leading().is_none())
            && !function.name.ends_with("/lambda")
    }

    /// The word of a flonum that needs no object.
    fn self_tagged(&self, id: DataId) -> Option<u64> {
        let Datum::Flonum(bits) = self.program.data[id] else { return None };
        layout::self_tagged(bits)
    }

    fn reach(&mut self, symbol: Symbol, pending: &mut Vec<Symbol>) {
        let program = self.program;
        match symbol {
            Symbol::Function(id) if !self.functions[id] => {
                self.functions[id] = true;
                self.scan(&program.functions[id], pending);
            }
            Symbol::Datum(id) if !self.data[id] => {
                self.data[id] = true;
                program.data[id].fields().iter().for_each(|&field| self.mention(field, pending));
            }
            _ => {}
        }
    }

    fn scan(&mut self, function: &Function, pending: &mut Vec<Symbol>) {
        for block in &function.blocks {
            block.uses().filter_map(Operand::constant).for_each(|used| self.mention(used, pending));
        }
        for instruction in function.instructions() {
            match instruction.operation {
                Operation::Allocate(Shape::Closure(id)) => pending.push(Symbol::Function(id)),
                Operation::Fail(id) => self.mention(Constant::Error(id), pending),
                Operation::Store(Field::Car | Field::Cdr) => self.stores_in_pairs = true,
                Operation::Store(Field::Element) => self.stores_in_vectors = true,
                Operation::Call(Callee::Service(Service::ProcedureName)) => {
                    self.asks_for_names = true
                }
                Operation::Call(Callee::Service(Service::CopyVector)) => {
                    if let Some(Constant::Data(template)) = instruction.operands[0].constant() {
                        self.exposures[template] -= 1;
                    }
                }
                _ => {}
            }
        }
        for (callee, _) in function.calls() {
            if let Callee::Function(id) = callee {
                pending.push(Symbol::Function(id));
            }
        }
    }

    fn mention(&mut self, constant: Constant, pending: &mut Vec<Symbol>) {
        match constant {
            Constant::Error(id) if self.message_numbers[id].is_none() => {
                self.message_numbers[id] = Some(self.messages.len() as u32);
                self.messages.push(id);
            }
            Constant::Data(id) => {
                self.exposures[id] += 1;
                pending.push(Symbol::Datum(id));
            }
            Constant::Procedure(id) => {
                self.procedures[id] = true;
                pending.push(Symbol::Function(id));
            }
            _ => {}
        }
    }
}
