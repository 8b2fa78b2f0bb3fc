//! Numbers the functions, objects, failures and services that a program can reach.

use exprsc_bytecode::format::{Constant, Double};
use exprsc_ir::{self as ir, Callee, DataId, FailureId, FunctionId, Program};
use exprsc_runtime::service::Service;
use index_vec::{Idx, IndexVec};

use crate::backend::Contents;

/// Each table is in the order of the program, and an entry's number is its place there.
pub(super) struct Tables<'a> {
    pub program: &'a Program,
    pub functions: Vec<FunctionId>,
    /// Those among them whose names the program may ask for.
    pub named: Vec<FunctionId>,
    pub data: Vec<DataId>,
    pub failures: Vec<FailureId>,
    pub services: Vec<Service>,
}

impl<'a> Tables<'a> {
    /// Finds what the program's entry and the other `roots` can reach.
    pub fn new(program: &'a Program, roots: &[FunctionId]) -> Tables<'a> {
        let contents = Contents::new(program, roots);
        let (functions, data) = (reached(&contents.functions), reached(&contents.data));
        let named = functions.iter().copied().filter(|&id| contents.needs_name(id)).collect();
        let mut failures = contents.messages;
        failures.sort();
        let calls = functions.iter().flat_map(|&id| program.functions[id].calls());
        let mut services = Vec::new();
        for (callee, _) in calls {
            if let Callee::Service(service) = callee
                && let Err(place) = services.binary_search(&service)
            {
                services.insert(place, service);
            }
        }
        Tables { program, functions, named, data, failures, services }
    }

    pub fn function(&self, id: FunctionId) -> u32 {
        number(&self.functions, id)
    }

    pub fn failure(&self, id: FailureId) -> u32 {
        number(&self.failures, id)
    }

    pub fn service(&self, service: Service) -> u32 {
        number(&self.services, service)
    }

    pub fn constant(&self, constant: ir::Constant) -> Constant {
        match constant {
            ir::Constant::Word(integer) => Constant::Word(integer),
            ir::Constant::Float(bits) => Constant::Float(Double(bits)),
            ir::Constant::Fixnum(integer) => Constant::Fixnum(integer),
            ir::Constant::Boolean(true) => Constant::True,
            ir::Constant::Boolean(false) => Constant::False,
            ir::Constant::Empty => Constant::Empty,
            ir::Constant::Void => Constant::Void,
            ir::Constant::Undefined => Constant::Undefined,
            ir::Constant::Character(character) => Constant::Character(character.into()),
            ir::Constant::Symbol(id) => Constant::Symbol(id.raw()),
            ir::Constant::Error(id) => Constant::Error(self.failure(id)),
            ir::Constant::Data(id) => Constant::Data(number(&self.data, id)),
            ir::Constant::Procedure(id) => Constant::Procedure(self.function(id)),
        }
    }
}

fn reached<Id: Idx>(marks: &IndexVec<Id, bool>) -> Vec<Id> {
    marks.iter_enumerated().filter_map(|(id, &is_reached)| is_reached.then_some(id)).collect()
}

fn number<T: Ord>(table: &[T], entry: T) -> u32 {
    table.binary_search(&entry).expect("what code mentions is reached") as u32
}
