//! The places through which values pass from one function to another, and what flows through them.
//!
//! An object whose site is not known may be any of its kind. So what is stored in it goes to a
//! stray place that every load also reads, and a load from it reads a place that every store also
//! writes. Calls of procedures whose code is not known are treated alike.

use exprsc_runtime::service::{Effects, Service, Yields};

use super::graph::StepId;
use super::rules::{kind_of, static_site, yielded};
use super::{Kinds, Site, Type};
use crate::optimize::Context;
use crate::{
    Callee, Datum, Element, Field, FunctionId, GlobalId, Kind, RecordId, Representation, Shape,
    Span,
};

/// How many leading elements of a vector have a type each, as the fields of a record would.
const SEPARATE_ELEMENTS: i64 = 12;

/// Something with one type for the whole program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Place {
    /// Has a value if the function is ever called.
    Called(Target),
    Parameter(Target, u32),
    Result(Target),
    Capture(FunctionId, u32),
    Global(GlobalId),
    Slot(Holder, Slot),
    Field(RecordId, u32),
    /// What is passed to continuations.
    Thrown,
    /// The keys of all ephemerons.
    WeakKey,
    /// Their data.
    WeakDatum,
}

/// Whom a call reaches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Target {
    Function(FunctionId),
    /// Any procedure that takes this many arguments.
    Unknown(u32),
}

/// Whose slot is meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Holder {
    Site(Site),
    Stray,
    Every,
}

/// A part of an object.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Slot {
    Car,
    Cdr,
    Content,
    Length,
    Element(u8),
    /// What is stored at an index that is not known.
    StrayElement,
    EveryElement,
}

/// The types of places, whether they are still being found or are settled.
pub(super) trait Places {
    /// Says that what is read from now on is for the sake of `step`.
    fn begin(&mut self, _step: StepId) {}

    fn read(&mut self, place: Place) -> Type;

    /// Adds to the type of `place`.
    fn write(&mut self, place: Place, values: Type);

    /// The type of a call's result.
    fn call(&mut self, context: &Context, callee: Callee, arguments: &[Type], span: Span) -> Type {
        match (callee, arguments) {
            (Callee::Function(function), _) => {
                let result = self.enter(Target::Function(function), arguments);
                let numeric = context.numerics[function];
                numeric.map_or(result, |numeric| {
                    context.numeric_result(numeric, arguments[0], arguments[1])
                })
            }
            (Callee::Closure | Callee::Listed, [arguments @ .., procedure]) => {
                let arity = callee.arity(arguments.len());
                let Some(sites) = procedure.sites(Kinds::PROCEDURE) else {
                    return self.enter(Target::Unknown(arity), arguments);
                };
                let accepts = |&code: &FunctionId| {
                    context.procedures[code].is_some_and(|code| code.arity == arity)
                };
                let codes = sites.map(Site::code).filter(accepts);
                codes
                    .map(|code| self.enter(Target::Function(code), arguments))
                    .fold(Type::NEVER, Type::join)
            }
            (Callee::Service(service), _) => self.serve(service, arguments, span),
            _ => Type::ANY,
        }
    }

    fn serve(&mut self, service: Service, arguments: &[Type], span: Span) -> Type {
        match (service, arguments) {
            (Service::MakeUniform, [number, _]) if number.is_never() => Type::NEVER,
            (Service::MakeVector | Service::MakeFilledVector, &[length, ref fill @ ..]) => {
                let vector = Type::made_at(site_at(Kinds::VECTOR, span));
                self.write_slot(vector, Slot::Length, length.meet(Type::FIXNUM));
                self.store(
                    Field::Element,
                    &[vector, Type::FIXNUM],
                    fill.first().copied().unwrap_or(Type::number(0)),
                );
                vector
            }
            (Service::CopyVector, &[template]) => template,
            (Service::MakeEphemeron, &[key, datum, _]) => {
                self.write(Place::WeakKey, key);
                self.write(Place::WeakDatum, datum);
                yielded(service)
            }
            (Service::EphemeronKey, _) => self.read(Place::WeakKey).join(Type::of(Kinds::FALSE)),
            (Service::EphemeronDatum, _) => {
                self.read(Place::WeakDatum).join(Type::of(Kinds::FALSE))
            }
            (Service::MakeUniform, &[number, _])
                if let Some(&element) =
                    number.integer().and_then(|number| Element::ALL.get(number as usize)) =>
            {
                Type::of(Kinds::of(Kind::Uniform(element)))
            }
            _ => {
                if service.effects() == Effects::Transfers {
                    arguments.iter().for_each(|&argument| self.write(Place::Thrown, argument));
                }
                let resumed = service.yields().contains(Yields::RESUMED);
                yielded(service).join(if resumed { self.read(Place::Thrown) } else { Type::NEVER })
            }
        }
    }

    /// The type of a new object.
    fn allocate(&mut self, shape: Shape, fields: &[Type], span: Span) -> Type {
        let site = match shape {
            Shape::Closure(code) => Site::procedure(code),
            Shape::Record(record) => Site::record(record),
            Shape::Flonum => return Type::of(Kinds::FLONUM).floating_if(fields[0].is_floating()),
            Shape::Uniform(_) => return Type::of(kind_of(shape)),
            Shape::Unsigned => return Type::unsigned(),
            _ => site_at(kind_of(shape), span),
        };
        self.fill(site, shape, fields);
        Type::made_at(site)
    }

    /// Notes what the static objects hold.
    fn add_data(&mut self, context: &Context) {
        let mut pairs = [Type::NEVER; 2];
        for datum in context.data {
            let fields = datum.fields().iter().map(|&field| context.type_of(field));
            match datum {
                Datum::Pair(_) => {
                    pairs.iter_mut().zip(fields).for_each(|(all, field)| *all = all.join(field))
                }
                Datum::Vector(_) => self.fill(
                    static_site(Shape::Vector),
                    Shape::Vector,
                    &fields.collect::<Vec<_>>(),
                ),
                _ => {}
            }
        }
        self.fill(static_site(Shape::Pair), Shape::Pair, &pairs);
    }

    /// The type of what a load yields.
    fn load(&mut self, context: &Context, field: Field, operands: &[Type]) -> Type {
        match field {
            Field::Global(global) => self.read(Place::Global(global)),
            Field::Capture(code, index) => self.read(Place::Capture(code, index)),
            Field::Slot(record, index) => self.read(Place::Field(record, index)),
            Field::Size | Field::RecordType => Type::FIXNUM,
            Field::Byte | Field::Uniform(Element::U16 | Element::U32) => Type::HALF,
            Field::Character => Type::of(Kinds::CHARACTER),
            Field::Uniform(_) => match field.representation() {
                Representation::Float => Type::of(Kinds::FLOAT).floating_if(true),
                Representation::Word => Type::of(Kinds::WORD),
                _ => Type::FIXNUM,
            },
            Field::Float => Type::of(Kinds::FLOAT).floating_if(operands[0].is_floating()),
            Field::Unsigned => Type::of(Kinds::WORD),
            Field::Arity => {
                let procedure = operands[0].code().and_then(|code| context.procedures[code]);
                procedure.map_or(Type::FIXNUM, |procedure| Type::number(procedure.arity.into()))
            }
            Field::Length => self.read_slot(operands[0], Slot::Length).meet(Type::FIXNUM),
            Field::Car => self.read_slot(operands[0], Slot::Car),
            Field::Cdr => self.read_slot(operands[0], Slot::Cdr),
            Field::Content => self.read_slot(operands[0], Slot::Content),
            Field::Element => match element(operands[1]) {
                Some(slot) => self
                    .read_slot(operands[0], slot)
                    .join(self.read_slot(operands[0], Slot::StrayElement)),
                None => self.read_slot(operands[0], Slot::EveryElement),
            },
        }
    }

    fn store(&mut self, field: Field, operands: &[Type], values: Type) {
        match field {
            Field::Global(global) => self.write(Place::Global(global), values),
            Field::Capture(code, index) => self.write(Place::Capture(code, index), values),
            Field::Slot(record, index) => self.write(Place::Field(record, index), values),
            Field::Car => self.write_slot(operands[0], Slot::Car, values),
            Field::Cdr => self.write_slot(operands[0], Slot::Cdr, values),
            Field::Content => self.write_slot(operands[0], Slot::Content, values),
            Field::Element => {
                self.write_slot(
                    operands[0],
                    element(operands[1]).unwrap_or(Slot::StrayElement),
                    values,
                );
                self.write_slot(operands[0], Slot::EveryElement, values);
            }
            _ => {}
        }
    }

    fn enter(&mut self, target: Target, arguments: &[Type]) -> Type {
        self.write(Place::Called(target), Type::ANY);
        for (index, &argument) in (0..).zip(arguments) {
            self.write(Place::Parameter(target, index), argument);
        }
        self.read(Place::Result(target))
    }

    fn fill(&mut self, site: Site, shape: Shape, fields: &[Type]) {
        let object = Type::made_at(site);
        if shape == Shape::Vector {
            self.write_slot(object, Slot::Length, Type::number(fields.len() as i64));
        }
        for (index, &values) in (0..).zip(fields) {
            self.store(shape.field(index), &[object, Type::number(index.into())], values);
        }
    }

    fn read_slot(&mut self, object: Type, slot: Slot) -> Type {
        let Some(sites) = object.sites(slot.kind()) else {
            return self.read(Place::Slot(Holder::Every, slot));
        };
        let holders = sites.map(Holder::Site).chain([Holder::Stray]);
        holders.map(|holder| self.read(Place::Slot(holder, slot))).fold(Type::NEVER, Type::join)
    }

    fn write_slot(&mut self, object: Type, slot: Slot, values: Type) {
        self.write(Place::Slot(Holder::Every, slot), values);
        match object.sites(slot.kind()) {
            Some(sites) => {
                sites.for_each(|site| self.write(Place::Slot(Holder::Site(site), slot), values))
            }
            None => self.write(Place::Slot(Holder::Stray, slot), values),
        }
    }
}

impl Place {
    /// Whether it is shared by all the procedures, pairs or vectors whose sites are not known.
    pub(super) fn is_common(self) -> bool {
        match self {
            Place::Parameter(target, _) | Place::Result(target) => {
                matches!(target, Target::Unknown(_))
            }
            Place::Slot(Holder::Site(_), _) | Place::Slot(_, Slot::Content | Slot::Length) => false,
            Place::Slot(..) | Place::Thrown => true,
            _ => false,
        }
    }
}

impl Slot {
    fn kind(self) -> Kinds {
        match self {
            Slot::Car | Slot::Cdr => Kinds::PAIR,
            Slot::Content => Kinds::CELL,
            _ => Kinds::VECTOR,
        }
    }
}

/// Sites go by source position, so that the copies that passes make of one instruction share one.
fn site_at(kind: Kinds, span: Span) -> Site {
    Site::new(kind, span.start)
}

fn element(index: Type) -> Option<Slot> {
    let index = index
        .meet(Type::FIXNUM)
        .integer()
        .filter(|index| (0..SEPARATE_ELEMENTS).contains(index))?;
    Some(Slot::Element(index as u8))
}
