//! The names of symbols, as the object file and the listings give them.
//!
//! A function or a global goes by its name in the source. Later ones of the same name get a number,
//! and the library's count as later than the user's, even those that are inlined everywhere.

use exprsc_ir::{ForeignId, Function, FunctionId, GlobalId, Program};
use exprsc_runtime::abi;
use index_vec::IndexVec;

use super::operation::{Immediate, Symbol};
use crate::hash::TextMap;

/// Begins every symbol of the runtime.
const RESERVED: &str = "exprsc_";

pub(crate) struct SymbolNames {
    functions: IndexVec<FunctionId, String>,
    globals: IndexVec<GlobalId, String>,
    foreigns: IndexVec<ForeignId, String>,
}

impl SymbolNames {
    pub fn new(program: &Program) -> SymbolNames {
        let mut taken = TextMap::default();
        let name = |it: &Function| (!it.library).then(|| unique(&it.name, &mut taken));
        let users: Vec<Option<String>> = program.functions.iter().map(name).collect();
        for inlined in program.functions.iter().flat_map(|function| &function.inlined) {
            if !taken.contains_key(&*inlined.name) {
                unique(&inlined.name, &mut taken);
            }
        }
        let functions = (users.into_iter().zip(&program.functions))
            .map(|(name, function)| name.unwrap_or_else(|| unique(&function.name, &mut taken)))
            .collect();
        let globals = program.globals.iter().map(|name| unique(name, &mut taken)).collect();
        let foreigns = program.foreigns.iter().map(|it| it.name.to_string()).collect();
        SymbolNames { functions, globals, foreigns }
    }

    pub fn symbol(&self, symbol: Symbol) -> String {
        match symbol {
            Symbol::Function(id) => self.functions[id].clone(),
            Symbol::Procedure(id) => format!("{}.closure", self.functions[id]),
            Symbol::Datum(id) => format!("data.{}", id.index()),
            Symbol::Global(id) => self.globals[id].clone(),
            Symbol::Float(bits) => format!("float({:?})", f64::from_bits(bits)),
            Symbol::Table(number) => format!("table.{number}"),
            Symbol::Arguments => format!("{RESERVED}arguments"),
            Symbol::Bounds => abi::BOUNDS.into(),
            Symbol::Collect => abi::COLLECT.into(),
            Symbol::Remember => abi::REMEMBER.into(),
            Symbol::Stub(stub) => stub.symbol().into(),
            Symbol::Service(service) => service.symbol().into(),
            Symbol::CallForeign => abi::CALL_FOREIGN.into(),
            Symbol::ForeignStack => abi::FOREIGN_STACK.into(),
            Symbol::Foreign(id) => self.foreigns[id].clone(),
        }
    }

    pub fn immediate(&self, Immediate { symbol, value }: Immediate) -> String {
        match (symbol, value) {
            (None, _) => value.to_string(),
            (Some(symbol), 0) => self.symbol(symbol),
            (Some(symbol), _) => format!("{}{value:+}", self.symbol(symbol)),
        }
    }
}

/// `taken` holds each name in use, with the last number that was tried after it.
fn unique(wanted: &str, taken: &mut TextMap<String, u32>) -> String {
    let mut stem = wanted.replace(char::is_control, "?");
    if stem.is_empty() || stem.starts_with(RESERVED) {
        stem.insert(0, '_');
    }
    let mut name = stem.clone();
    while taken.contains_key(&name) {
        let number = taken.entry(stem.clone()).or_default();
        *number += 1;
        name = format!("{stem}.{number}");
    }
    taken.insert(name.clone(), 0);
    name
}
