//! Lowers the primitives of `(exprsc foreign)`: calls to C, and access to its memory.
//!
//! All is in line, so each instruction that needs C has the place of the user's own form.

mod values;

use exprsc_ir::{
    Arithmetic, Callee, Condition, Constant, Conversion, Datum, Foreign, ForeignFunction,
    ForeignType, Kind, Operand, Operation, Representation, Span,
};
use exprsc_syntax::tree::foreign::{MOST_PARAMETERS, Type};

use super::Lowering;
use super::destination::Destination;
use super::failure::Fault;
use crate::core::primitive::ForeignAction;
use values::{ADDRESS, Argument, machine_type};

const _: () = assert!(MOST_PARAMETERS == ForeignFunction::MOST_PARAMETERS);

const INT: Type = Type::Signed(32);

/// The C functions that do not write through C's `stdout`, or that start a process which may write.
/// What the program has written so far is flushed first.
#[rustfmt::skip]
const UNBUFFERED: &[&str] = &[
    "_exit", "dprintf", "execl", "execlp", "execv", "execve", "execvp", "fork", "popen",
    "posix_spawn", "posix_spawnp", "system", "write", "writev",
];

impl Lowering<'_, '_> {
    /// `who` is the primitive's name.
    pub(super) fn foreign(
        &mut self,
        who: &str,
        action: ForeignAction,
        arguments: &[Operand],
        destination: Destination,
    ) -> Operand {
        let argument = |index: usize| {
            let position = Some(index).filter(|_| arguments.len() > 1);
            Argument { value: arguments[index], who, position, destination }
        };
        match action {
            ForeignAction::Call => self.call_declared(arguments[0], &arguments[1..], destination),
            ForeignAction::Allocate => self.allocate_foreign(argument(0)),
            ForeignAction::Free => {
                let address = self.convert_for_c(ADDRESS, argument(0));
                self.call_c("free", &[(ForeignType::U64, address)], None)
            }
            ForeignAction::ReadErrno => {
                let address = self.errno_address();
                self.read_foreign(INT, address)
            }
            ForeignAction::WriteErrno => {
                let (number, address) =
                    (self.convert_for_c(INT, argument(0)), self.errno_address());
                self.reach_c(Foreign::Write(ForeignType::S32), &[address, number])
            }
            ForeignAction::SizeOf => self.for_type(argument(0), |_, stored| {
                Constant::Fixnum(machine_type(stored).map_or(0, |it| it.bits() / 8).into()).into()
            }),
            ForeignAction::Read => {
                let address = self.address(argument(1), argument(2));
                self.for_type(argument(0), |this, stored| this.read_foreign(stored, address))
            }
            ForeignAction::Write => {
                let address = self.address(argument(1), argument(2));
                self.for_type(argument(0), |this, stored| {
                    let (number, value) =
                        (stored_type(stored), this.convert_for_c(stored, argument(3)));
                    this.reach_c(Foreign::Write(number), &[address, value])
                })
            }
        }
    }

    /// The call in a `foreign-procedure`.
    fn call_declared(
        &mut self,
        signature: Operand,
        arguments: &[Operand],
        destination: Destination,
    ) -> Operand {
        let (name, types) = self.signature(signature).expect("the expander has made it");
        let mut given = Vec::new();
        for (index, (&value, &parameter)) in arguments.iter().zip(&types[1..]).enumerate() {
            let position = Some(index).filter(|_| arguments.len() > 1);
            let value = self
                .convert_for_c(parameter, Argument { value, who: &name, position, destination });
            given.extend(machine_type(parameter).map(|it| (it, value)));
        }
        if UNBUFFERED.contains(&&*name) {
            let all_streams = Constant::Word(0).into();
            self.call_c("fflush", &[(ForeignType::U64, all_streams)], Some(ForeignType::S32));
        }
        let returned = match machine_type(types[0]) {
            Some(ForeignType::Bytes) => Some(ForeignType::U64),
            other => other,
        };
        let result = self.call_at(self.builder.span, &name, &given, returned);
        self.convert_for_scheme(types[0], result)
    }

    /// The function's name, and the types of its result and then its parameters.
    fn signature(&self, list: Operand) -> Option<(Box<str>, Vec<Type>)> {
        let datum = |it| if let Constant::Data(id) = it { Some(&self.tree.data[id]) } else { None };
        let split = |it| if let Datum::Pair(fields) = datum(it)? { Some(*fields) } else { None };
        let [name, mut rest] = split(list.constant()?)?;
        let Datum::String(name) = datum(name)? else { return None };
        let mut types = Vec::new();
        while let Some([Constant::Symbol(symbol), next]) = split(rest) {
            types.push(Type::named(&self.tree.symbols[symbol])?);
            rest = next;
        }
        Some((name.clone(), types))
    }

    fn allocate_foreign(&mut self, size: Argument<'_>) -> Operand {
        let (wanted, zero) = ("a positive fixnum", Constant::Fixnum(0).into());
        self.demand(Condition::Is(Kind::Fixnum), &[size.value], size, wanted);
        self.demand(Condition::Less, &[zero, size.value], size, wanted);
        let bytes = self.word(Operation::Convert(Conversion::ToWord), &[size.value]);
        let address = self.call_c("malloc", &[(ForeignType::U64, bytes)], Some(ForeignType::U64));
        let (given, refused) = (self.builder.block(), self.builder.cold_block());
        self.builder.branch(
            Condition::Equal,
            &[address, Constant::Word(0).into()],
            [refused, given],
        );
        self.builder.enter(refused);
        let fault = Fault::new(0, "foreign-alloc: the system does not give this many bytes");
        self.fail(fault, size.value, size.destination);
        self.builder.enter(given);
        self.compute(Operation::Convert(Conversion::ToFixnum), &[address])
    }

    /// This function is how both glibc and musl give it.
    fn errno_address(&mut self) -> Operand {
        self.call_c("__errno_location", &[], Some(ForeignType::U64))
    }

    fn address(&mut self, base: Argument<'_>, offset: Argument<'_>) -> Operand {
        let (start, offset) =
            (self.convert_for_c(ADDRESS, base), self.convert_for_c(Type::Fixnum, offset));
        self.demand(Condition::Below, &[Constant::Word(0).into(), start], base, "an address");
        self.word(Operation::Arithmetic(Arithmetic::Add), &[start, offset])
    }

    fn read_foreign(&mut self, stored: Type, address: Operand) -> Operand {
        let number = self.reach_c(Foreign::Read(stored_type(stored)), &[address]);
        self.convert_for_scheme(stored, number)
    }

    /// Lowers `action` for each type that `name` may be the symbol of, and yields the result of the
    /// one that runs.
    fn for_type(
        &mut self,
        name: Argument<'_>,
        mut action: impl FnMut(&mut Self, Type) -> Operand,
    ) -> Operand {
        let symbols = self.tree.symbols.iter_enumerated();
        let may_be = |symbol| name.value.constant().is_none_or(|known| known == symbol);
        let mut candidates: Vec<(Type, Vec<Constant>)> = Vec::new();
        for (id, spelling) in symbols.filter(|&(id, _)| may_be(Constant::Symbol(id))) {
            let Some(stored) = Type::named(spelling).filter(|it| it.is_storable()) else {
                continue;
            };
            match candidates.iter_mut().find(|(other, _)| *other == stored) {
                Some((_, symbols)) => symbols.push(Constant::Symbol(id)),
                None => candidates.push((stored, vec![Constant::Symbol(id)])),
            }
        }
        if let (&[(stored, _)], Some(_)) = (&candidates[..], name.value.constant()) {
            return action(self, stored);
        }
        let joined = self.builder.block();
        for (stored, symbols) in candidates {
            let chosen = self.builder.block();
            for symbol in symbols {
                let next = self.builder.block();
                self.builder.branch(Condition::Equal, &[name.value, symbol.into()], [chosen, next]);
                self.builder.enter(next);
            }
            let others = self.builder.enter(chosen);
            let result = action(self, stored);
            self.builder.jump(joined, [result]);
            self.builder.enter(others);
        }
        let unknown = self.builder.cold_block();
        self.builder.jump(unknown, []);
        self.refuse(unknown, name, "the name of a foreign type that has a size");
        self.builder.enter(joined);
        self.builder.parameter(joined, Representation::Tagged).into()
    }

    /// Calls a function that the program has not declared.
    fn call_c(
        &mut self,
        name: &str,
        arguments: &[(ForeignType, Operand)],
        result: Option<ForeignType>,
    ) -> Operand {
        self.call_at(Span::default(), name, arguments, result)
    }

    fn call_at(
        &mut self,
        span: Span,
        name: &str,
        arguments: &[(ForeignType, Operand)],
        result: Option<ForeignType>,
    ) -> Operand {
        let (parameters, operands): (_, Vec<_>) = arguments.iter().copied().unzip();
        let function = ForeignFunction { name: name.into(), parameters, result, span };
        let table = &mut self.unit.program.foreigns;
        let id = table.position(|other| *other == function).unwrap_or_else(|| table.push(function));
        self.reach_c(Foreign::Call(id), &operands)
    }

    fn reach_c(&mut self, foreign: Foreign, operands: &[Operand]) -> Operand {
        let result = foreign.result(&self.unit.program.foreigns);
        let representation = result.map_or(Representation::Tagged, ForeignType::representation);
        let operation = Operation::Call(Callee::Foreign(foreign));
        let value = self.builder.compute(representation, operation, operands.iter().copied());
        if result.is_some() { value } else { Constant::Void.into() }
    }
}

fn stored_type(stored: Type) -> ForeignType {
    machine_type(stored).expect("void is not stored")
}
