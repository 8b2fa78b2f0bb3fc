//! Lowers a closure-converted program to SSA.
//!
//! Every check becomes a branch to a cold block, which in Exprs yields the error value and rejoins
//! the path that passed, and in Scheme raises. Nothing is optimised here, except that a test goes
//! straight to its two targets.

mod call;
mod destination;
mod expression;
mod failure;
mod foreign;
mod listed;
mod names;
mod object;
mod primitive;
mod synthetic;
mod uniform;
mod variable;

use std::sync::Arc;

use exprsc_ir::{
    BlockId, Builder, Function, FunctionId, Numeric, Operand, Procedure, Program, Representation,
    Span,
};

use crate::closure::{self, Style};
use crate::core::{Dialect, Tree, Variable};
use crate::hash::{Map, Set};
use crate::source::Sources;
use destination::Destination;
use names::Named;
pub(crate) use names::Naming;
use synthetic::Synthetic;

/// Lowers `source`. Its functions keep their numbers, and the extra ones follow them.
pub(crate) fn lower(source: &closure::Program, sources: &Sources, naming: Naming) -> Program {
    let tree = &source.core.tree;
    let globals =
        source.globals.iter().map(|&variable| tree.variables[variable].name.clone()).collect();
    let program = Program {
        globals,
        data: tree.data.clone(),
        failures: tree.failures.clone(),
        symbols: tree.symbols.clone(),
        records: tree.records.clone(),
        ..Program::default()
    };
    let codes: Set<u8> = tree.failures.iter().map(|failure| failure.code).collect();
    let mut unit = Unit {
        source,
        sources,
        naming,
        program,
        messages: Set::default(),
        synthetics: Vec::new(),
        shared_synthetics: Map::default(),
        absent: None,
        literals_share_codes: codes.len() < tree.failures.len(),
    };
    for id in source.functions.indices() {
        let function = unit.function(id);
        unit.program.functions.push(function);
    }
    unit.add_synthetics();
    unit.program
}

/// What the lowering of all functions shares.
struct Unit<'a> {
    source: &'a closure::Program,
    sources: &'a Sources,
    naming: Naming,
    program: Program,
    /// One copy of each failure's text.
    messages: Set<Arc<str>>,
    /// The extra functions that have been asked for, and where the user's program mentions each.
    synthetics: Vec<(Synthetic, Vec<Span>)>,
    shared_synthetics: Map<Synthetic, usize>,
    /// What stands for an argument that is not given, once it is needed.
    absent: Option<Operand>,
    /// Whether two error literals can be `eq?` and yet differ in their positions.
    literals_share_codes: bool,
}

/// The state of lowering one function.
struct Lowering<'u, 'a> {
    unit: &'u mut Unit<'a>,
    source: &'a closure::Program,
    tree: &'a Tree,
    name: Arc<str>,
    /// The function's text.
    text: Span,
    library: bool,
    builder: Builder,
    /// The representation of every value of the source language.
    representation: Representation,
    /// The value of each local variable, or its cell.
    locals: Map<Variable, Operand>,
    named: Map<Variable, Named>,
    /// The function's own code and closure, if it has one.
    closure: Option<(FunctionId, Operand)>,
    /// For each expression being lowered for its value, the block where its paths meet, if any do.
    joins: Vec<Option<(BlockId, Operand)>>,
}

impl<'a> Unit<'a> {
    fn start<'u>(&'u mut self, name: Arc<str>, span: Span) -> Lowering<'u, 'a> {
        let source = self.source;
        let representation = match source.core.dialect {
            Dialect::Exprs | Dialect::Scheme => Representation::Tagged,
            Dialect::Values => Representation::Word,
        };
        Lowering {
            unit: self,
            source,
            tree: &source.core.tree,
            name: name.clone(),
            text: span,
            library: false,
            builder: Builder::new(name, span, representation),
            representation,
            locals: Map::default(),
            named: Map::default(),
            closure: None,
            joins: Vec::new(),
        }
    }

    fn function(&mut self, id: FunctionId) -> Function {
        let source = &self.source.functions[id];
        let mut lowering = self.start(source.name.clone(), source.span);
        lowering.library = source.library;
        lowering.receive(id);
        lowering.lower(source.body, Destination::Return);
        lowering.declare_unbound(id);
        let procedure = Procedure { arity: source.arity, captures: source.free.len() as u32 };
        let numeric =
            ROUTINES.iter().find(|&&(name, _)| source.takes_site && name == &*source.name);
        Function {
            library: source.library,
            procedure: (source.style != Style::Lifted).then_some(procedure),
            numeric: numeric.map(|&(_, numeric)| numeric),
            ..lowering.builder.finish()
        }
    }
}

/// The general routines of Scheme's library.
const ROUTINES: &[(&str, Numeric)] = &[
    ("%add", Numeric::Add),
    ("%subtract", Numeric::Subtract),
    ("%multiply", Numeric::Multiply),
    ("%divide", Numeric::Divide),
    ("%quotient", Numeric::Quotient),
    ("%remainder", Numeric::Remainder),
    ("%modulo", Numeric::Modulo),
    ("%equal", Numeric::Equal),
    ("%less", Numeric::Less),
    ("%at-most", Numeric::AtMost),
    ("%bitwise-and", Numeric::And),
    ("%bitwise-or", Numeric::Or),
    ("%bitwise-xor", Numeric::ExclusiveOr),
    ("%shift", Numeric::Shift),
    ("%power", Numeric::Power),
];
