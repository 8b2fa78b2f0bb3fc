//! Lowers the operations on records, and the making of a vector from its elements.

use exprsc_ir::{Callee, Condition, Constant, Datum, Field, Operand, Operation, RecordId, Shape};
use exprsc_runtime::service::Service;

use super::Lowering;
use super::destination::{Destination, Outcome};
use super::failure::Fault;
use crate::core::primitive::Sense;
use crate::core::{Dialect, Expression, Form, RecordOperation};

/// A longer vector is copied from a template, so that its elements are not all live at once.
const LONGEST_INLINE_VECTOR: usize = 32;

impl Lowering<'_, '_> {
    pub(super) fn record(
        &mut self,
        record: RecordId,
        operation: RecordOperation,
        operands: &[Expression],
        destination: Destination,
    ) -> Outcome {
        let operands = self.values(operands);
        if let RecordOperation::Read(_) | RecordOperation::Write(_) = operation {
            let message = format!(
                "{}: the argument is not a record of type {}",
                self.name, self.tree.records[record].name
            );
            self.guard(
                Condition::Instance(record),
                &operands[..1],
                true,
                Fault::new(0, &message),
                destination,
            );
        }
        Some(match operation {
            RecordOperation::Test => {
                return self.test(
                    Condition::Instance(record),
                    Sense::Plain,
                    &operands,
                    destination,
                );
            }
            RecordOperation::Make => {
                self.compute(Operation::Allocate(Shape::Record(record)), &operands)
            }
            RecordOperation::Read(field) => {
                self.compute(Operation::Load(Field::Slot(record, field)), &operands)
            }
            RecordOperation::Write(field) => self.store(Field::Slot(record, field), &operands),
        })
    }

    pub(super) fn vector(&mut self, elements: &[Expression]) -> Operand {
        // Re-entering an element must make another vector, so in Scheme the vector is made last.
        let may_reenter = |&element: &Expression| {
            self.source.core.dialect == Dialect::Scheme
                && !matches!(self.tree.forms[element], Form::Constant(_))
        };
        if elements.len() <= LONGEST_INLINE_VECTOR || elements.iter().any(may_reenter) {
            let elements = self.values(elements);
            return self.compute(Operation::Allocate(Shape::Vector), &elements);
        }
        let forms = &self.tree.forms;
        let constant = |element: Expression| match forms[element] {
            Form::Constant(constant) => Some(constant),
            _ => None,
        };
        let template =
            elements.iter().map(|&element| constant(element).unwrap_or(Constant::Undefined));
        let template =
            Constant::Data(self.unit.program.data.push(Datum::Vector(template.collect())));
        let vector =
            self.compute(Operation::Call(Callee::Service(Service::CopyVector)), &[template.into()]);
        for (index, &element) in
            (0..).zip(elements).filter(|&(_, &element)| constant(element).is_none())
        {
            let value = self.value(element);
            self.builder.store(Field::Element, [vector, Constant::Fixnum(index).into(), value]);
        }
        vector
    }
}
