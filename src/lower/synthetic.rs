//! The functions that no lambda of the source stands for: primitives and library procedures as
//! values, the spreading of a list over a call, and the visiting of a record's fields.

use exprsc_ir::{
    Callee, Condition, Constant, Datum, Field, Function, FunctionId, Kind, Operand, Operation,
    Procedure, Shape, Span, Terminator,
};

use super::destination::Destination;
use super::failure::Fault;
use super::listed::{LISTED, wrong_count};
use super::{Lowering, Unit};
use crate::closure::Style;
use crate::core::primitive::Primitive;

/// A function that lowering adds.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Synthetic {
    /// The procedure that stands for a primitive.
    Primitive(&'static Primitive),
    /// The procedure that stands for a function which takes a site.
    Sited(FunctionId),
    /// Takes a list, a procedure and a site.
    Apply,
    /// Takes the same where they do not fit, and fails.
    Refusal,
    CopyList,
    /// Takes a procedure and a record.
    ForEachField,
}

impl Unit<'_> {
    /// The function for `synthetic`. It serves all mentions, so that they are `eq?`, except one that is
    /// `private` since its value is only called.
    pub(super) fn synthetic(
        &mut self,
        synthetic: Synthetic,
        mention: Option<Span>,
        private: bool,
    ) -> FunctionId {
        let mut add = || {
            self.synthetics.push((synthetic, Vec::new()));
            self.synthetics.len() - 1
        };
        let index = if private {
            add()
        } else {
            *self.shared_synthetics.entry(synthetic).or_insert_with(add)
        };
        self.synthetics[index].1.extend(mention);
        FunctionId::new(self.source.functions.len() + index)
    }

    /// Lowers the synthetic functions, and those that they ask for in turn.
    pub(super) fn add_synthetics(&mut self) {
        while let Some((synthetic, mentions)) =
            self.synthetics.get(self.program.functions.len() - self.source.functions.len()).cloned()
        {
            let function = match synthetic {
                Synthetic::Primitive(primitive) => self.wrap_primitive(primitive, mentions),
                Synthetic::Sited(id) => {
                    self.wrap_sited(id, mentions.into_iter().min().unwrap_or_default())
                }
                Synthetic::Apply => self.apply(),
                Synthetic::Refusal => self.refusal(),
                Synthetic::CopyList => self.copy_list(),
                Synthetic::ForEachField => self.for_each_field(),
            };
            self.program.functions.push(Function { library: true, ..function });
        }
    }

    /// Its failures stand at the first of its mentions, and name the next few.
    fn wrap_primitive(
        &mut self,
        primitive: &'static Primitive,
        mut mentions: Vec<Span>,
    ) -> Function {
        const MOST_NAMED: usize = 4;
        const BUILT_IN: &str = "runtime/scheme/";
        // The library's variables are initialised among the user's code, but are none of it.
        mentions.retain(|&span| !self.sources.file(span).name.starts_with(BUILT_IN));
        mentions.sort_unstable();
        let others = mentions.iter().skip(1).take(MOST_NAMED).map(|&span| {
            let position = self.sources.position(span);
            format!(" or at {}:{}", position.line, position.column)
        });
        let more = if mentions.len() > MOST_NAMED + 1 { " or later" } else { "" };
        let remark = format!(" (passed as a value here{}{more})", others.collect::<String>());
        let remark = if mentions.len() > 1 { &remark } else { "" };

        let mut lowering =
            self.start(primitive.name.into(), mentions.first().copied().unwrap_or_default());
        let arguments: Vec<Operand> =
            primitive.checks.iter().map(|_| lowering.parameter()).collect();
        if let Some(result) = lowering.primitive(primitive, &arguments, remark, Destination::Return)
        {
            lowering.deliver(result, Destination::Return);
        }
        Function {
            procedure: Some(Procedure { arity: arguments.len() as u32, captures: 0 }),
            ..lowering.builder.finish()
        }
    }

    fn wrap_sited(&mut self, id: FunctionId, mention: Span) -> Function {
        let source = &self.source.functions[id];
        let mut lowering = self.start(source.name.clone(), mention);
        let mut arguments: Vec<Operand> =
            source.parameters.iter().map(|_| lowering.parameter()).collect();
        arguments.push(lowering.site());
        lowering.transfer(Callee::Function(id), &arguments, Destination::Return);
        Function {
            procedure: Some(Procedure { arity: source.arity, captures: 0 }),
            ..lowering.builder.finish()
        }
    }

    /// The whole program is known, so a list need only be spread as far as some procedure takes it.
    fn apply(&mut self) -> Function {
        let functions = &self.source.functions;
        let own = functions
            .iter()
            .filter(|function| function.style != Style::Lifted)
            .map(|function| function.arity);
        let wrapped = self.synthetics.iter().filter_map(|&(synthetic, _)| match synthetic {
            Synthetic::Primitive(primitive) => Some(primitive.checks.len() as u32),
            Synthetic::Sited(id) => Some(functions[id].arity),
            Synthetic::Apply
            | Synthetic::Refusal
            | Synthetic::CopyList
            | Synthetic::ForEachField => None,
        });
        let mut arities: Vec<u32> = own.chain(wrapped).filter(|&arity| arity != LISTED).collect();
        arities.sort_unstable();
        arities.dedup();

        let copy_list = self.synthetic(Synthetic::CopyList, None, false);
        let mut lowering = self.start("apply".into(), Span::default());
        let [list, procedure] = lowering.receive_application();
        lowering.when(Condition::Accepts(LISTED), procedure, |lowering| {
            lowering.apply_listed(procedure, list, copy_list);
        });
        let fault = wrong_count(procedure);
        for arity in arities {
            lowering.when(Condition::Accepts(arity), procedure, |lowering| {
                lowering.spread(arity, list, procedure, fault)
            });
        }
        lowering.fail(fault, list, Destination::Return);
        lowering.builder.finish()
    }

    fn refusal(&mut self) -> Function {
        let mut lowering = self.start("apply".into(), Span::default());
        let [list, procedure] = lowering.receive_application();
        lowering.fail(wrong_count(procedure), list, Destination::Return);
        lowering.builder.finish()
    }

    fn copy_list(&mut self) -> Function {
        let itself = Callee::Function(self.synthetic(Synthetic::CopyList, None, false));
        let mut lowering = self.start("copy-arguments".into(), Span::default());
        let list = lowering.parameter();
        lowering.when(Condition::Is(Kind::Pair), list, |lowering| {
            let [head, tail] = lowering.uncons(list);
            let tail = lowering.compute(Operation::Call(itself), &[tail]);
            let copy = lowering.compute(Operation::Allocate(Shape::Pair), &[head, tail]);
            lowering.deliver(copy, Destination::Return);
        });
        lowering.builder.terminate(Terminator::Return(Constant::Empty.into()));
        lowering.builder.finish()
    }

    /// Each field is read by its own load, so the optimiser drops the types that are never visited.
    fn for_each_field(&mut self) -> Function {
        let mut lowering = self.start("for-each-field".into(), Span::default());
        let [procedure, record] = std::array::from_fn(|_| lowering.parameter());
        let done = Terminator::Return(Constant::Void.into());
        for (id, names) in &lowering.tree.field_names {
            lowering.when(Condition::Instance(*id), record, |lowering| {
                for (index, name) in (0..).zip(names) {
                    let name = lowering.unit.program.data.push(Datum::String((**name).into()));
                    let load = Operation::Load(Field::Slot(*id, index));
                    let value = lowering.compute(load, &[record]);
                    let arguments = [Constant::Data(name).into(), value, procedure];
                    lowering.compute(Operation::Call(Callee::Closure), &arguments);
                }
                lowering.builder.terminate(done.clone());
            });
        }
        lowering.builder.terminate(done);
        lowering.builder.finish()
    }
}

impl Lowering<'_, '_> {
    /// Lets `then` end the path on which the condition holds, and goes on along the other.
    pub(super) fn when(
        &mut self,
        condition: Condition,
        subject: Operand,
        then: impl FnOnce(&mut Self),
    ) {
        let targets = [self.builder.block(), self.builder.block()];
        self.builder.branch(condition, &[subject], targets);
        self.builder.enter(targets[0]);
        then(self);
        self.builder.enter(targets[1]);
    }

    pub(super) fn uncons(&mut self, pair: Operand) -> [Operand; 2] {
        [Field::Car, Field::Cdr].map(|field| self.compute(Operation::Load(field), &[pair]))
    }

    fn spread(&mut self, arity: u32, list: Operand, procedure: Operand, fault: Fault<'_>) {
        let (wrong_length, mut rest) = (self.builder.cold_block(), list);
        let mut arguments = Vec::new();
        for index in 0..=arity {
            let fits = self.builder.block();
            let targets = if index < arity { [fits, wrong_length] } else { [wrong_length, fits] };
            self.builder.branch(Condition::Is(Kind::Pair), &[rest], targets);
            self.builder.enter(fits);
            if index < arity {
                let [head, tail] = self.uncons(rest);
                arguments.push(head);
                rest = tail;
            }
        }
        arguments.push(procedure);
        self.transfer(Callee::Closure, &arguments, Destination::Return);
        self.builder.enter(wrong_length);
        self.fail(fault, list, Destination::Return);
    }
}
