//! Finds the sites whose objects may come to a value of a type that does not list them.
//!
//! Every instruction that meets an object of any other site is known to, so all can be changed at
//! once. The sites of procedures and records are no concern: each of their fields is one place.

use exprsc_runtime::service::Service;
use index_vec::IndexVec;

use crate::hash::{Map, Set};
use crate::optimize::types::{Kinds, Scope, Site, Type, static_site};
use crate::{
    Block, Callee, Edge, Field, Function, FunctionId, Instruction, Operation, Shape, Terminator,
};

const CONTAINERS: [Kinds; 3] = [Kinds::VECTOR, Kinds::CELL, Kinds::PAIR];

/// Where a value is kept: in any object of one site, or in a global or a field of a known owner.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Home {
    Site(Site),
    Field(Field),
}

/// The homes that an access to `field` of `object` may reach, if they are known.
pub(super) fn homes(field: Field, object: Type) -> Option<Vec<Home>> {
    let kind = match field {
        Field::Element | Field::Length => Kinds::VECTOR,
        Field::Content => Kinds::CELL,
        Field::Car | Field::Cdr => Kinds::PAIR,
        _ => return Some(vec![Home::Field(field)]),
    };
    Some(object.sites(kind)?.map(Home::Site).collect())
}

/// Each value that an instruction puts in a home, with the field and the object that it goes to.
pub(super) fn deposits(instruction: &Instruction, scope: &Scope) -> Vec<(Field, Type, Type)> {
    let of = |index: usize| instruction.operands.get(index).map(|&operand| scope.of(operand));
    let made = || instruction.result.map_or(Type::NEVER, |result| scope.of(result.into()));
    let fields = (0..).map_while(of);
    match instruction.operation {
        Operation::Store(field) => {
            Vec::from_iter(of(0).zip(fields.last()).map(|(a, b)| (field, a, b)))
        }
        Operation::Allocate(shape) => {
            (0..).zip(fields).map(|(index, values)| (shape.field(index), made(), values)).collect()
        }
        Operation::Call(Callee::Service(Service::MakeVector | Service::MakeFilledVector)) => {
            vec![(Field::Element, made(), of(1).unwrap_or(Type::number(0)))]
        }
        _ => Vec::new(),
    }
}

/// The types of a function's parameters, and of its result.
pub(super) struct Signature {
    pub parameters: Vec<Type>,
    pub result: Type,
}

pub(super) struct Leaks<'a> {
    /// None for a function that is never called.
    signatures: &'a IndexVec<FunctionId, Option<Signature>>,
    /// The sites of what is put in each home.
    contents: Map<Home, Set<Site>>,
    /// The homes from which objects of a kind are loaded as if they were of any site.
    open: Set<(Home, Kinds)>,
    lost: Vec<Site>,
}

impl Leaks<'_> {
    pub(super) fn new(signatures: &IndexVec<FunctionId, Option<Signature>>) -> Leaks<'_> {
        // No instruction shows what the static objects hold.
        let lost = vec![static_site(Shape::Pair), static_site(Shape::Vector)];
        Leaks { signatures, contents: Map::default(), open: Set::default(), lost }
    }

    /// Notes the flows in `block`, which `scope` has entered. What it returns goes to `result`.
    pub(super) fn visit(
        &mut self,
        function: &Function,
        block: &Block,
        scope: &Scope,
        result: Type,
    ) {
        block.instructions.iter().for_each(|instruction| self.instruction(instruction, scope));
        for Edge { target, arguments } in block.terminator.edges() {
            for (&argument, &parameter) in
                arguments.iter().zip(&function.blocks[*target].parameters)
            {
                self.flow(scope.of(argument), scope.at_definition(parameter));
            }
        }
        for (callee, arguments) in block.calls() {
            let signature = callee.function().and_then(|callee| self.signatures[callee].as_ref());
            for (index, &argument) in arguments.iter().enumerate() {
                if !matches!(
                    callee,
                    Callee::Service(Service::MakeFilledVector | Service::SequenceLength)
                ) {
                    self.flow(
                        scope.of(argument),
                        signature.map_or(Type::ANY, |it| it.parameters[index]),
                    );
                }
            }
        }
        match block.terminator {
            Terminator::Return(returned) => self.flow(scope.of(returned), result),
            Terminator::TailCall(Callee::Function(callee), _) => {
                self.signatures[callee].iter().for_each(|callee| self.flow(callee.result, result));
            }
            _ => {}
        }
    }

    fn instruction(&mut self, instruction: &Instruction, scope: &Scope) {
        for (field, object, values) in deposits(instruction, scope) {
            if !CONTAINERS.into_iter().any(|kind| values.may_be(kind)) {
                continue;
            }
            match homes(field, object) {
                Some(homes) => homes.into_iter().for_each(|home| {
                    self.contents.entry(home).or_default().extend(listed(values, Type::ANY));
                }),
                None => self.flow(values, Type::ANY),
            }
        }
        let Some(result) = instruction.result.map(|result| scope.of(result.into())) else { return };
        let mut operands = instruction.operands.iter().map(|&operand| scope.of(operand));
        match instruction.operation {
            Operation::Load(field) => {
                let object = operands.next().unwrap_or(Type::NEVER);
                for kind in CONTAINERS.into_iter().filter(|&kind| result.sites(kind).is_none()) {
                    self.open
                        .extend(homes(field, object).into_iter().flatten().map(|it| (it, kind)));
                }
            }
            // A callee that has changed since inference may know more of its result than we do.
            Operation::Call(Callee::Function(callee)) => {
                self.signatures[callee].iter().for_each(|callee| self.flow(callee.result, result));
            }
            Operation::Select(condition) => {
                operands.skip(condition.operands()).for_each(|arm| self.flow(arm, result));
            }
            _ => {}
        }
    }

    fn flow(&mut self, from: Type, to: Type) {
        self.lost.extend(listed(from, to));
    }

    /// The sites that are lost sight of, and those of all that they hold.
    pub(super) fn finish(mut self) -> Set<Site> {
        for (home, kind) in &self.open {
            let contents = self.contents.get(home).into_iter().flatten();
            self.lost.extend(contents.filter(|site| site.kind() == *kind));
        }
        let mut lost = Set::default();
        while let Some(site) = self.lost.pop() {
            if lost.insert(site) {
                self.lost.extend(self.contents.remove(&Home::Site(site)).into_iter().flatten());
            }
        }
        lost
    }
}

/// The sites that `values` lists, of the kinds for which `vague` lists none.
fn listed(values: Type, vague: Type) -> impl Iterator<Item = Site> {
    let kinds = CONTAINERS.into_iter().filter(move |&kind| vague.sites(kind).is_none());
    kinds.flat_map(move |kind| values.sites(kind).into_iter().flatten().collect::<Vec<Site>>())
}
