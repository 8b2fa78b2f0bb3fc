//! Lowers a closure-converted program to SSA.
//!
//! Every check becomes a branch to a cold block, which yields the error value and rejoins the path
//! that passed. Nothing is optimised here, except that a test goes straight to its two targets.

mod call;
mod expression;
mod primitive;
mod variable;

use std::sync::Arc;

use exprsc_ir::{
    Builder, Constant, Failure, FailureId, Function, FunctionId, Operand, Procedure, Program,
    Representation, Span,
};

use crate::closure::{self, Style};
use crate::core::primitive::Primitive;
use crate::core::{Dialect, Tree, Variable};
use crate::hash::{Map, Set};
use crate::source::Sources;
use expression::Destination;

/// Lowers `source`. Its functions keep their numbers, and primitives used as values follow them.
pub(crate) fn lower(source: &closure::Program, sources: &Sources) -> Program {
    let tree = &source.core.tree;
    let globals =
        source.globals.iter().map(|&variable| tree.variables[variable].name.clone()).collect();
    let program = Program {
        globals,
        data: tree.data.clone(),
        failures: tree.failures.clone(),
        ..Program::default()
    };
    let codes: Set<u8> = tree.failures.iter().map(|failure| failure.code).collect();
    let mut unit = Unit {
        source,
        sources,
        program,
        messages: Set::default(),
        wrapped: Vec::new(),
        literals_share_codes: codes.len() < tree.failures.len(),
    };
    for id in source.functions.indices() {
        let function = unit.function(id);
        unit.program.functions.push(function);
    }
    for (primitive, mentions) in std::mem::take(&mut unit.wrapped) {
        let function = unit.wrapper(primitive, &mentions);
        unit.program.functions.push(function);
    }
    unit.program
}

/// What the lowering of all functions shares.
struct Unit<'a> {
    source: &'a closure::Program,
    sources: &'a Sources,
    program: Program,
    /// One copy of each failure's text.
    messages: Set<Arc<str>>,
    /// The primitives that are used as values, and where.
    wrapped: Vec<(&'static Primitive, Vec<Span>)>,
    /// Whether two error literals can be `eq?` and yet differ in their positions.
    literals_share_codes: bool,
}

/// The state of lowering one function.
struct Lowering<'u, 'a> {
    unit: &'u mut Unit<'a>,
    source: &'a closure::Program,
    tree: &'a Tree,
    builder: Builder,
    /// The representation of every value of the source language.
    representation: Representation,
    /// The value of each local variable, or its cell.
    locals: Map<Variable, Operand>,
    /// The function's own code and closure, if it has one.
    closure: Option<(FunctionId, Operand)>,
    /// For each expression being lowered for its value, the block where its paths meet, if any do.
    joins: Vec<Option<(exprsc_ir::BlockId, Operand)>>,
}

impl<'a> Unit<'a> {
    fn start<'u>(&'u mut self, name: Arc<str>, span: Span) -> Lowering<'u, 'a> {
        let source = self.source;
        let representation = match source.core.dialect {
            Dialect::Exprs => Representation::Tagged,
            Dialect::Values => Representation::Word,
        };
        Lowering {
            unit: self,
            source,
            tree: &source.core.tree,
            builder: Builder::new(name, span, representation),
            representation,
            locals: Map::default(),
            closure: None,
            joins: Vec::new(),
        }
    }

    fn function(&mut self, id: FunctionId) -> Function {
        let source = &self.source.functions[id];
        let mut lowering = self.start(source.name.clone(), source.span);
        lowering.receive(id);
        lowering.lower(source.body, Destination::Return);
        let procedure =
            Procedure { arity: source.parameters.len() as u32, captures: source.free.len() as u32 };
        Function {
            procedure: (source.style != Style::Lifted).then_some(procedure),
            ..lowering.builder.finish()
        }
    }

    /// The one procedure that stands for `primitive` wherever it is a value.
    fn wrap(&mut self, primitive: &'static Primitive, mention: Span) -> Constant {
        let found = self.wrapped.iter().position(|&(other, _)| std::ptr::eq(other, primitive));
        let index = found.unwrap_or_else(|| {
            self.wrapped.push((primitive, Vec::new()));
            self.wrapped.len() - 1
        });
        self.wrapped[index].1.push(mention);
        Constant::Procedure(FunctionId::new(self.source.functions.len() + index))
    }

    /// Its failures stand at the first of its mentions, and name the next few.
    fn wrapper(&mut self, primitive: &'static Primitive, mentions: &[Span]) -> Function {
        const MOST_NAMED: usize = 4;
        let mut mentions = mentions.to_vec();
        mentions.sort_unstable();
        let others = mentions[1..].iter().take(MOST_NAMED).map(|&span| {
            let position = self.sources.position(span);
            format!(" or at {}:{}", position.line, position.column)
        });
        let more = if mentions.len() > MOST_NAMED + 1 { " or later" } else { "" };
        let remark = format!(" (passed as a value here{}{more})", others.collect::<String>());

        let mut lowering = self.start(primitive.name.into(), mentions[0]);
        let arguments: Vec<Operand> =
            primitive.checks.iter().map(|_| lowering.parameter()).collect();
        if let Some(result) =
            lowering.primitive(primitive, &arguments, &remark, Destination::Return)
        {
            lowering.deliver(result, Destination::Return);
        }
        let procedure = Some(Procedure { arity: arguments.len() as u32, captures: 0 });
        Function { library: true, procedure, ..lowering.builder.finish() }
    }

    fn failure(&mut self, code: u8, span: Span, message: &str) -> FailureId {
        let message = self.messages.get(message).cloned().unwrap_or_else(|| {
            let message: Arc<str> = message.into();
            self.messages.insert(message.clone());
            message
        });
        self.program.failures.push(Failure { code, position: self.sources.position(span), message })
    }
}
