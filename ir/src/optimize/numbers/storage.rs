//! Chooses the vectors, cells, globals and fields that are to hold their numbers raw.
//!
//! One may if all that is ever put in it is flonums, or all unsigned words. A vector or a cell then
//! becomes a uniform vector, and so must any other that one instruction may meet in its stead. A
//! global or a record's field gets a uniform vector of one element, which is its own.

use exprsc_runtime::service::Service;
use index_vec::IndexVec;

use super::leaks::{Home, Leaks, Signature, deposits, homes};
use super::unbox::box_for;
use crate::hash::{Map, Set};
use crate::optimize::Context;
use crate::optimize::types::{Inference, Kinds, Scope, Site, Type, static_site};
use crate::{
    Block, BlockId, Callee, Condition, Field, Function, FunctionId, Functions, GlobalId,
    Instruction, Kind, Operation, Program, Shape, Terminator,
};

/// Where an instruction is in its function. A terminator is one past the last.
pub(super) type Spot = (BlockId, usize);

/// The homes whose numbers lose their boxes, each with the shape of those.
#[derive(Default)]
pub(crate) struct Storage {
    /// The instructions that make, test or reach into such a vector or cell.
    pub(super) uses: Map<(FunctionId, Spot), Shape>,
    /// The globals and the fields of records.
    pub(super) fields: Map<Field, Shape>,
}

#[derive(Default)]
struct Survey {
    /// What is put in each home.
    contents: Map<Home, Type>,
    /// How many instructions in hot blocks store to each field.
    stores: Map<Field, usize>,
    /// The sites that each instruction on a vector or a cell may meet.
    uses: Vec<((FunctionId, Spot), Vec<Home>)>,
    /// The sites that have to stay as they are.
    fixed: Set<Site>,
}

impl Storage {
    pub(crate) fn new(context: &Context, functions: &Functions, inference: &Inference) -> Storage {
        let mut survey = Survey::default();
        each_block(context, functions, inference, |id, block, scope, is_cold| {
            survey.block((id, block), functions, scope, is_cold)
        });
        let fields = survey.contents.iter().filter_map(|(&home, &values)| {
            let Home::Field(field) = home else { return None };
            let (shape, stores) = (box_for(values)?, *survey.stores.get(&field)?);
            // A flonum in a record as a rule needs no object, and is cheaper to make than a vector.
            let gains = match field {
                Field::Global(_) => stores > 1,
                _ => matches!(field, Field::Slot(..)) && shape == Shape::Unsigned,
            };
            gains.then_some((field, shape))
        });
        let fields = fields.collect();
        let is_candidate = |(home, values): (&Home, &Type)| {
            matches!(home, Home::Site(site) if site.kind() != Kinds::PAIR)
                && box_for(*values).is_some()
        };
        if !survey.contents.iter().any(is_candidate) {
            return Storage { fields, uses: Map::default() };
        }
        survey.fixed.extend(lost_sites(context, functions, inference));
        Storage { fields, uses: survey.raw_uses() }
    }

    /// The globals that need a vector of their own, in order.
    pub(super) fn globals(&self) -> Vec<(GlobalId, Shape)> {
        let global =
            |(&field, &shape)| if let Field::Global(it) = field { Some((it, shape)) } else { None };
        let mut globals: Vec<_> = self.fields.iter().filter_map(global).collect();
        globals.sort_unstable_by_key(|&(global, _)| global);
        globals
    }

    /// The box that goes from what `instruction` makes, loads or stores.
    pub(super) fn of(
        &self,
        id: FunctionId,
        spot: Spot,
        instruction: &Instruction,
    ) -> Option<Shape> {
        let owned = match instruction.operation {
            Operation::Load(field) | Operation::Store(field) => self.fields.get(&field),
            _ => None,
        };
        owned.or_else(|| self.uses.get(&(id, spot))).copied()
    }
}

/// Shows `visit` each block that can run, with its types and whether it is cold.
fn each_block(
    context: &Context,
    functions: &Functions,
    inference: &Inference,
    mut visit: impl FnMut(FunctionId, BlockId, &Scope, bool),
) {
    for (id, function) in functions.iter_enumerated() {
        let Some(solution) = inference.solution(context, id, function) else { continue };
        let (mut scope, structure) = (solution.scope(context, function), solution.structure());
        for &block in structure.dominators.preorder() {
            if scope.enter(block) {
                visit(id, block, &scope, structure.cold[block]);
            }
        }
    }
}

fn lost_sites(context: &Context, functions: &Functions, inference: &Inference) -> Set<Site> {
    let signature = |(id, function)| {
        let result = inference.solution(context, id, function)?.scope(context, function).result;
        let mut parameters = inference.parameters(id, function)?;
        // What reports a bad index takes every vector, but measures a uniform one as well.
        if let Some(measured) = only_measured(function) {
            parameters[measured] = Type::NEVER;
        }
        Some(Signature { parameters, result })
    };
    let signatures: IndexVec<FunctionId, _> = functions
        .iter_enumerated()
        .map(|(id, function): (FunctionId, _)| signature((id, function)))
        .collect();
    let mut leaks = Leaks::new(&signatures);
    each_block(context, functions, inference, |id, block, scope, _| {
        let function = &functions[id];
        let has_unknown_callers = id == Program::ENTRY || function.procedure.is_some();
        let result = if has_unknown_callers { Type::ANY } else { scope.result };
        leaks.visit(function, &function.blocks[block], scope, result);
    });
    leaks.finish()
}

/// The place of the parameter of which a function only ever takes the length.
fn only_measured(function: &Function) -> Option<usize> {
    let (_, measured) =
        function.calls().find(|it| it.0 == Callee::Service(Service::SequenceLength))?;
    let uses = function.blocks.iter().flat_map(Block::uses).filter(|&used| used == measured[0]);
    function
        .parameters()
        .iter()
        .position(|&it| measured[0] == it.into())
        .filter(|_| uses.count() == 1)
}

impl Survey {
    fn block(
        &mut self,
        at: (FunctionId, BlockId),
        functions: &Functions,
        scope: &Scope,
        is_cold: bool,
    ) {
        let block = &functions[at.0].blocks[at.1];
        let spot = |index| (at.0, (at.1, index));
        for (index, instruction) in block.instructions.iter().enumerate() {
            for (field, object, values) in deposits(instruction, scope) {
                for home in homes(field, object).into_iter().flatten() {
                    let contents = self.contents.entry(home).or_insert(Type::NEVER);
                    *contents = contents.join(values);
                }
            }
            let first = || scope.of(instruction.operands[0]);
            let made = || instruction.result.map_or(Type::NEVER, |result| scope.of(result.into()));
            let (field, object) = match instruction.operation {
                Operation::Load(field @ (Field::Element | Field::Length | Field::Content))
                | Operation::Store(field @ (Field::Element | Field::Content)) => (field, first()),
                Operation::Allocate(shape @ (Shape::Vector | Shape::Cell)) => {
                    (shape.field(0), made())
                }
                Operation::Call(Callee::Service(
                    Service::MakeVector | Service::MakeFilledVector,
                )) => (Field::Element, made()),
                Operation::Store(field) if !is_cold => {
                    *self.stores.entry(field).or_default() += 1;
                    continue;
                }
                Operation::Select(condition) => {
                    self.test(spot(index), condition, first());
                    continue;
                }
                _ => continue,
            };
            self.uses.extend(homes(field, object).map(|homes| (spot(index), homes)));
        }
        if let Terminator::Branch(condition, subjects, _) = &block.terminator {
            self.test(spot(block.instructions.len()), *condition, scope.of(subjects[0]));
        }
    }

    /// No test may confuse a vector that has become uniform with one that was so from the start.
    fn test(&mut self, spot: (FunctionId, Spot), condition: Condition, subject: Type) {
        match condition {
            Condition::Is(Kind::Vector) if !subject.may_be(Kinds::UNIFORM) => {
                self.uses.extend(homes(Field::Element, subject).map(|homes| (spot, homes)));
            }
            Condition::Is(Kind::Vector | Kind::Uniform(_)) => {
                self.fixed.extend(subject.sites(Kinds::VECTOR).into_iter().flatten());
            }
            _ => {}
        }
    }

    /// Spreads the contents of each site to those that share an instruction with it.
    fn raw_uses(mut self) -> Map<(FunctionId, Spot), Shape> {
        let fixed = self.fixed.into_iter().chain([static_site(Shape::Vector)]);
        self.contents.extend(fixed.map(|site| (Home::Site(site), Type::ANY)));
        let all = |contents: &Map<Home, Type>, homes: &[Home]| {
            homes.iter().filter_map(|home| contents.get(home)).fold(Type::NEVER, |a, &b| a.join(b))
        };
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (_, homes) in self.uses.iter().filter(|(_, homes)| homes.len() > 1) {
                let shared = all(&self.contents, homes);
                for &home in homes {
                    changed |= self.contents.insert(home, shared) != Some(shared);
                }
            }
        }
        let raw =
            |(spot, homes): &(_, Vec<Home>)| Some((*spot, box_for(all(&self.contents, homes))?));
        self.uses.iter().filter_map(raw).collect()
    }
}
