//! Lowers the operations on uniform vectors, once the vector and the index have been checked.
//!
//! A signed integer of 64 bits is done in line if it is a fixnum, and otherwise by a service.

use exprsc_ir::{
    Arithmetic, BlockId, Callee, Condition, Constant, Conversion, Element, Field, Kind, Operand,
    Operation, Representation, Shape,
};
use exprsc_runtime::layout::{FIXNUM_MAX, FIXNUM_MIN};
use exprsc_runtime::service::Service;

use super::Lowering;
use super::destination::Destination;
use super::failure::Fault;

impl Lowering<'_, '_> {
    pub(super) fn make_uniform(&mut self, element: Element, length: Operand) -> Operand {
        self.serve(Service::MakeUniform, &[Constant::Fixnum(element as i64).into(), length])
    }

    pub(super) fn load_uniform(&mut self, element: Element, place: &[Operand]) -> Operand {
        let field = Field::Uniform(element);
        let load = Operation::Load(field);
        match field.representation() {
            Representation::Float => self.boxed(load, place),
            Representation::Word if element == Element::U64 => {
                let word = self.builder.compute(Representation::Word, load, place.iter().copied());
                self.compute(Operation::Allocate(Shape::Unsigned), &[word])
            }
            Representation::Word => {
                let word = self.builder.compute(Representation::Word, load, place.iter().copied());
                let (wide, joined) = (self.builder.cold_block(), self.builder.block());
                self.require_within(element, word, Representation::Word, wide);
                let fixnum = self.compute(Operation::Convert(Conversion::ToFixnum), &[word]);
                self.builder.jump(joined, [fixnum]);
                self.builder.enter(wide);
                let bignum = self.serve(Service::WideRef, place);
                self.builder.jump(joined, [bignum]);
                self.builder.enter(joined);
                self.builder.parameter(joined, Representation::Tagged).into()
            }
            _ => self.compute(load, place),
        }
    }

    /// `fault` is for a third argument that does not fit.
    pub(super) fn store_uniform(
        &mut self,
        element: Element,
        arguments: &[Operand],
        fault: Fault<'_>,
        destination: Destination,
    ) -> Operand {
        let (field, number) = (Field::Uniform(element), arguments[2]);
        let (unusual, joined) = (self.builder.cold_block(), self.builder.block());
        let mut stored = number;
        if field.representation() == Representation::Float {
            self.require(Condition::Is(Kind::Flonum), &[number], unusual);
            stored = self.unboxed(&[number])[0];
        } else if element == Element::U64 {
            self.require(Condition::Unsigned, &[number], unusual);
            let unbox = Operation::Load(Field::Unsigned);
            stored = self.builder.compute(Representation::Word, unbox, [number]);
        } else {
            self.require(Condition::Is(Kind::Fixnum), &[number], unusual);
            if element != Element::S64 {
                self.require_within(element, number, Representation::Tagged, unusual);
            }
        }
        let is_wide = element == Element::S64;
        if is_wide {
            let widen = Operation::Convert(Conversion::ToWord);
            stored = self.builder.compute(Representation::Word, widen, [number]);
        }
        let void = self.store(field, &[arguments[0], arguments[1], stored]);
        self.builder.jump(joined, []);

        self.builder.enter(unusual);
        if is_wide {
            let (fitted, unfit) =
                (self.serve(Service::UniformSet, arguments), self.builder.block());
            let answers = [fitted, Constant::Boolean(false).into()];
            self.builder.branch(Condition::Equal, &answers, [unfit, joined]);
            self.builder.enter(unfit);
        }
        self.fail(fault, number, destination);
        self.builder.enter(joined);
        void
    }

    /// Goes on if `integer`, a word or a fixnum, has a value that both a fixnum and `element` can.
    fn require_within(
        &mut self,
        element: Element,
        integer: Operand,
        representation: Representation,
        otherwise: BlockId,
    ) {
        let range = element.range().expect("the element is an integer");
        let [least, greatest] = [range.start(), range.end()]
            .map(|&end| end.clamp(FIXNUM_MIN.into(), FIXNUM_MAX.into()) as i64);
        let constant = |n| match representation {
            Representation::Word => Operand::from(Constant::Word(n)),
            // One more than the greatest fixnum wraps to the least, which is the same unsigned.
            _ => Constant::Fixnum(if n > FIXNUM_MAX { FIXNUM_MIN } else { n }).into(),
        };
        let subtract = Operation::Arithmetic(Arithmetic::Subtract);
        let above = self.builder.compute(representation, subtract, [integer, constant(least)]);
        self.require(Condition::Below, &[above, constant(greatest - least + 1)], otherwise);
    }

    fn require(&mut self, condition: Condition, operands: &[Operand], otherwise: BlockId) {
        let next = self.builder.block();
        self.builder.branch(condition, operands, [next, otherwise]);
        self.builder.enter(next);
    }

    fn serve(&mut self, service: Service, arguments: &[Operand]) -> Operand {
        self.compute(Operation::Call(Callee::Service(service)), arguments)
    }
}
