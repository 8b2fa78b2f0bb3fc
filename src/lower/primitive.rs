//! Lowers a call of a primitive from its row: first the checks, then the action.

use exprsc_ir::{
    Callee, Condition, Constant, Conversion, Datum, Field, Kind, Operand, Operation,
    Representation, Shape,
};

use super::Lowering;
use super::destination::{Destination, Outcome};
use super::failure::{Cause, Fault};
use super::synthetic::Synthetic;
use crate::core::primitive::{Action, Check, Primitive, Sense, noun};

impl Lowering<'_, '_> {
    /// Lowers `primitive` on one argument for each of its checks. `remark` ends each message.
    pub(super) fn primitive(
        &mut self,
        primitive: &Primitive,
        arguments: &[Operand],
        remark: &str,
        destination: Destination,
    ) -> Outcome {
        self.check(primitive, arguments, remark, destination);
        Some(match primitive.action {
            Action::Test(condition, sense) => {
                return self.test(condition, sense, arguments, destination);
            }
            Action::Same if self.unit.literals_share_codes => {
                return self.same(arguments, destination);
            }
            Action::Same => {
                return self.test(Condition::Equal, Sense::Plain, arguments, destination);
            }
            Action::IsFalse => {
                let operands = [arguments[0], Constant::Boolean(false).into()];
                return self.test(Condition::Equal, Sense::Plain, &operands, destination);
            }
            Action::Apply => {
                let apply = Callee::Function(self.unit.synthetic(Synthetic::Apply, None, false));
                let arguments = [arguments[1], arguments[0], self.site()];
                return self.transfer(apply, &arguments, destination);
            }
            Action::Pass => return self.pass(arguments, destination),
            Action::Absent => self.absent(),
            Action::Call => {
                return self.transfer(Callee::Closure, &[arguments[1], arguments[0]], destination);
            }
            Action::Foreign(action) => self.foreign(primitive.name, action, arguments, destination),
            Action::NoClause => {
                let message = match self.name.ends_with("/lambda") {
                    true => "this procedure does not take these arguments".to_owned(),
                    false => format!("`{}` does not take these arguments", self.name),
                };
                let cause = match arguments[1].constant() {
                    Some(Constant::Data(id)) if let Datum::String(takes) = &self.tree.data[id] => {
                        self.takes(takes)
                    }
                    _ => None,
                };
                self.fail(Fault::new(0, &message).because(cause), arguments[0], destination);
                return None;
            }
            Action::ForEachField => {
                let visit = self.unit.synthetic(Synthetic::ForEachField, None, false);
                return self.transfer(Callee::Function(visit), arguments, destination);
            }
            Action::Compute(arithmetic) => {
                self.compute(Operation::Arithmetic(arithmetic), arguments)
            }
            Action::Cons => self.compute(Operation::Allocate(Shape::Pair), arguments),
            Action::Serve(service) => {
                self.compute(Operation::Call(Callee::Service(service)), arguments)
            }
            Action::MakeUniform(element) => self.make_uniform(element, arguments[0]),
            Action::Load(Field::Uniform(element)) => self.load_uniform(element, arguments),
            Action::Store(Field::Uniform(element)) => {
                let wanted = element.range().map_or(noun(Kind::Flonum).into(), |range| {
                    format!("an exact integer from {} to {}", range.start(), range.end())
                });
                let message =
                    format!("{}: the third argument is not {wanted}{remark}", primitive.name);
                self.store_uniform(element, arguments, Fault::new(0, &message), destination)
            }
            Action::Load(field) => self.compute(Operation::Load(field), arguments),
            Action::Store(field) => self.store(field, arguments),
            Action::Float(arithmetic) => {
                let floats = self.unboxed(arguments);
                self.boxed(Operation::Float(arithmetic), &floats)
            }
            Action::Convert(Conversion::ToFloat) => {
                self.boxed(Operation::Convert(Conversion::ToFloat), arguments)
            }
            Action::Convert(Conversion::Truncate) => {
                let floats = self.unboxed(arguments);
                self.compute(Operation::Convert(Conversion::Truncate), &floats)
            }
            Action::Convert(conversion) => self.compute(Operation::Convert(conversion), arguments),
            Action::SymbolNames => self.names(self.tree.symbols.iter().map(|name| &**name)),
            Action::RecordNames => {
                let names = self.tree.records.iter().map(|record| &*record.name);
                self.names(names.map(|name| name.trim_start_matches('<').trim_end_matches('>')))
            }
            Action::Void => Constant::Void.into(),
            Action::Site => self.site(),
            Action::Unlikely => arguments[0],
        })
    }

    pub(super) fn store(&mut self, field: Field, operands: &[Operand]) -> Operand {
        self.builder.store(field, operands.iter().copied());
        Constant::Void.into()
    }

    fn check(
        &mut self,
        primitive: &Primitive,
        arguments: &[Operand],
        remark: &str,
        destination: Destination,
    ) {
        let mut codes = primitive.code..;
        for (index, (&check, &argument)) in primitive.checks.iter().zip(arguments).enumerate() {
            let which = if arguments.len() == 1 {
                "the"
            } else {
                ["the first", "the second", "the third", "the fourth"][index]
            };
            let mut guard =
                |this: &mut Self, condition, operands: &[Operand], wanted, complaint: &[&str]| {
                    let code = codes.next().unwrap_or(u8::MAX);
                    if condition != Condition::Is(Kind::Fixnum) || argument.integer().is_none() {
                        let message =
                            [&[primitive.name, ": ", which, " argument is "], complaint, &[remark]]
                                .concat()
                                .concat();
                        let is_bound = (check, condition) == (Check::Index, Condition::Below);
                        let cause = is_bound.then_some(Cause::Sequence(arguments[0]));
                        let fault = Fault::new(code, &message).because(cause);
                        this.guard(condition, operands, wanted, fault, destination);
                    }
                };
            let Some(kind) = check.kind() else { continue };
            guard(self, Condition::Is(kind), &[argument], true, &["not ", noun(kind)]);
            match check {
                Check::Length => guard(
                    self,
                    Condition::Less,
                    &[argument, Constant::Fixnum(0).into()],
                    false,
                    &["negative"],
                ),
                Check::Byte => guard(
                    self,
                    Condition::Below,
                    &[argument, Constant::Fixnum(256).into()],
                    true,
                    &["not a byte"],
                ),
                Check::Index => {
                    let field = if primitive.checks[0] == Check::Is(Kind::Vector) {
                        Field::Length
                    } else {
                        Field::Size
                    };
                    let length = self.compute(Operation::Load(field), &arguments[..1]);
                    guard(self, Condition::Below, &[argument, length], true, &["out of range"]);
                }
                Check::Any | Check::Is(_) | Check::Fits => {}
            }
        }
    }

    pub(super) fn test(
        &mut self,
        condition: Condition,
        sense: Sense,
        arguments: &[Operand],
        destination: Destination,
    ) -> Outcome {
        let mut operands = if let Condition::Float(_) = condition {
            self.unboxed(arguments)
        } else {
            arguments.to_vec()
        };
        if matches!(sense, Sense::Swapped | Sense::SwappedNegated) {
            operands.reverse();
        }
        let negated = matches!(sense, Sense::Negated | Sense::SwappedNegated);
        if let Destination::Test([then, otherwise]) = destination {
            let targets = if negated { [otherwise, then] } else { [then, otherwise] };
            self.builder.branch(condition, &operands, targets);
            return None;
        }
        operands.extend([!negated, negated].map(|answer| Operand::from(Constant::Boolean(answer))));
        Some(self.compute(Operation::Select(condition), &operands))
    }

    /// `eq?` in a program where error literals with one code differ in their bits.
    fn same(&mut self, arguments: &[Operand], destination: Destination) -> Outcome {
        let [same, unequal, different] = std::array::from_fn(|_| self.builder.block());
        self.builder.branch(Condition::Equal, arguments, [same, unequal]);
        self.builder.enter(unequal);
        for &argument in arguments {
            let error = self.builder.cold_block();
            self.builder.branch(Condition::Is(Kind::Error), &[argument], [error, different]);
            self.builder.enter(error);
        }
        self.builder.branch(Condition::SameCode, arguments, [same, different]);
        for (block, answer) in [(same, true), (different, false)] {
            self.builder.enter(block);
            self.deliver(Constant::Boolean(answer).into(), destination);
        }
        None
    }

    pub(super) fn unboxed(&mut self, flonums: &[Operand]) -> Vec<Operand> {
        let unbox = |&flonum| {
            self.builder.compute(Representation::Float, Operation::Load(Field::Float), [flonum])
        };
        flonums.iter().map(unbox).collect()
    }

    pub(super) fn boxed(&mut self, operation: Operation, operands: &[Operand]) -> Operand {
        let float =
            self.builder.compute(Representation::Float, operation, operands.iter().copied());
        self.compute(Operation::Allocate(Shape::Flonum), &[float])
    }

    /// A static vector of strings.
    fn names<'n>(&mut self, names: impl Iterator<Item = &'n str>) -> Operand {
        let data = &mut self.unit.program.data;
        let strings =
            names.map(|name| Constant::Data(data.push(Datum::String(name.into())))).collect();
        Constant::Data(data.push(Datum::Vector(strings))).into()
    }
}
