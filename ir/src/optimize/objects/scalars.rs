//! Scalar replacement: an object that never leaves the function becomes one variable for each
//! field.
//!
//! An object may also pass through block parameters, provided that every object those receive has
//! its shape, is never changed and never leaves either; each such parameter becomes several.

use exprsc_runtime::service::Effects;
use index_vec::{IndexVec, index_vec};
use petgraph::unionfind::UnionFind;

use crate::edit::{Substitution, Variables};
use crate::hash::Map;
use crate::optimize::Context;
use crate::optimize::local::fold::position;
use crate::optimize::local::parameters::flows;
use crate::optimize::local::threading::LARGEST_FUNCTION;
use crate::{
    BlockId, Constant, Function, Instruction, Operand, Operands, Operation, Representation, Shape,
    Terminator, Value,
};

/// An object with more fields would only trade one allocation for as many spills.
const MOST_FIELDS: usize = 12;

/// The shape and the number of fields of the objects that a value may be.
pub(super) type Layout = (Shape, usize);

/// Says whether any object was replaced. Assumes blocks in reverse postorder.
pub(crate) fn replace_scalars(context: &Context, function: &mut Function) -> bool {
    let allocates =
        |instruction: &Instruction| matches!(instruction.operation, Operation::Allocate(_));
    if function.blocks.len() > LARGEST_FUNCTION || !function.instructions().any(allocates) {
        return false;
    }
    // A continuation must see the stores made since it was captured, which variables would forget.
    let layouts = confined(function, is_reentrant(context, function));
    if layouts.iter().all(Option::is_none) {
        return false;
    }
    split_parameters(function, &layouts);
    promote_fields(function, &layouts);
    true
}

/// Whether some call in `function` may return more than once, even on the way to a failure.
fn is_reentrant(context: &Context, function: &Function) -> bool {
    function.blocks.iter().any(|block| {
        let never_returns = usize::from(block.terminator == Terminator::Unreachable);
        let mut returning = block.instructions.iter().rev().skip(never_returns);
        returning.any(|instruction| context.effects(instruction.operation) == Effects::Transfers)
    })
}

/// The layout of each value that is an object which can be replaced.
fn confined(function: &Function, reentrant: bool) -> IndexVec<Value, Option<Layout>> {
    let mut webs = UnionFind::<usize>::new(function.values.len());
    let mut merged = vec![false; function.values.len()];
    let mut escapes: Vec<Value> = function.parameters().to_vec();
    for (argument, parameter) in flows(function) {
        match argument {
            Operand::Value(value) => _ = webs.union(value.index(), parameter.index()),
            Operand::Constant(_) => escapes.push(parameter),
        }
    }
    let web = |value: Value| webs.find(value.index());
    flows(function).for_each(|(_, parameter)| merged[web(parameter)] = true);

    let mut layouts: Vec<Option<Layout>> = vec![None; function.values.len()];
    for instruction in function.instructions() {
        let Some(result) = instruction.result else { continue };
        let fields = instruction.operands.len();
        match instruction.operation {
            Operation::Allocate(shape)
                if fields <= MOST_FIELDS
                    && shape.field(0).representation() == Representation::Tagged
                    && *layouts[web(result)].get_or_insert((shape, fields)) == (shape, fields) => {}
            _ => escapes.push(result),
        }
    }
    for instruction in function.instructions() {
        let object = instruction.operands.first().and_then(|operand| operand.value()).map(web);
        let is_access = object.is_some_and(|object| {
            let is_store = matches!(instruction.operation, Operation::Store(_));
            layouts[object].is_some_and(|layout| access(instruction, layout).is_some())
                && !(is_store && (reentrant || merged[object]))
        });
        escapes.extend(
            instruction
                .operands
                .iter()
                .skip(usize::from(is_access))
                .filter_map(|operand| operand.value()),
        );
    }
    let by_terminators = function.blocks.iter().flat_map(|block| block.terminator.operands());
    for value in escapes.into_iter().chain(by_terminators.filter_map(|operand| operand.value())) {
        layouts[web(value)] = None;
    }
    function.values.indices().map(|value| layouts[web(value)]).collect()
}

/// The field of its first operand that an instruction loads or stores.
fn access(instruction: &Instruction, (shape, fields): Layout) -> Option<usize> {
    let (Operation::Load(field) | Operation::Store(field)) = instruction.operation else {
        return None;
    };
    position(shape, field, &instruction.operands).filter(|&index| index < fields)
}

/// Passes fields instead of objects along edges, by taking each object apart before the edge and
/// making it anew after. That leaves every object used by its loads and stores alone.
fn split_parameters(function: &mut Function, layouts: &IndexVec<Value, Option<Layout>>) {
    let layout = |_, operand: Operand| *layouts.get(operand.value()?)?;
    for id in function.blocks.indices() {
        let mut terminator = function.blocks[id].terminator.clone();
        terminator
            .edges_mut()
            .iter_mut()
            .for_each(|edge| take_apart(function, id, &mut edge.arguments, layout));
        function.blocks[id].terminator = terminator;
        receive_fields(function, id, layout);
    }
}

/// Replaces each argument that has a layout by its fields, which are loaded at the end of `block`.
pub(super) fn take_apart(
    function: &mut Function,
    block: BlockId,
    arguments: &mut Operands,
    layout: impl Fn(usize, Operand) -> Option<Layout>,
) {
    let origin = function.blocks[block].origin();
    for (position, argument) in std::mem::take(arguments).into_iter().enumerate() {
        let Some((shape, fields)) = layout(position, argument) else {
            arguments.push(argument);
            continue;
        };
        for index in 0..fields as u32 {
            let (field, place) =
                (shape.field(index), [argument, Constant::Fixnum(index.into()).into()]);
            arguments.push(function.append(
                block,
                Operation::Load(field),
                &place[..field.operands()],
                argument,
                origin,
            ));
        }
    }
}

/// Replaces each parameter of `block` that has a layout by its fields, and makes the object of
/// them.
pub(super) fn receive_fields(
    function: &mut Function,
    block: BlockId,
    layout: impl Fn(usize, Operand) -> Option<Layout>,
) {
    let block = &mut function.blocks[block];
    for (position, parameter) in std::mem::take(&mut block.parameters).into_iter().enumerate() {
        let Some((shape, fields)) = layout(position, parameter.into()) else {
            block.parameters.push(parameter);
            continue;
        };
        let parts: Vec<Value> =
            (0..fields).map(|_| function.values.push(Representation::Tagged)).collect();
        function.names.name_fields(parameter, shape, parts.iter().copied());
        block.parameters.extend_from_slice(&parts);
        let (operation, operands) =
            (Operation::Allocate(shape), parts.into_iter().map(Operand::from).collect());
        block
            .instructions
            .insert(0, Instruction::new(Some(parameter), operation, operands, block.origin()));
    }
}

/// Removes the objects, and gives each load the value that its field was last given.
fn promote_fields(function: &mut Function, layouts: &IndexVec<Value, Option<Layout>>) {
    let layout = |value: Value| *layouts.get(value)?;
    // The variables for an object's fields are numbered one after another.
    let mut first_fields: IndexVec<Value, Value> = index_vec![Value::new(0); layouts.len()];
    for (object, (shape, fields)) in
        layouts.iter_enumerated().filter_map(|(object, layout)| Some((object, (*layout)?)))
    {
        first_fields[object] = function.values.next_idx();
        function.values.extend(std::iter::repeat_n(Representation::Tagged, fields));
        let variables = (0..fields).map(|index| first_fields[object] + index);
        function.names.name_fields(object, shape, variables);
    }
    let mut variables = Variables::new(function);
    let mut substitution = Substitution::new(function);
    let mut from_earlier_blocks: Vec<(Value, Value, BlockId)> = Vec::new();
    for (id, block) in function.blocks.iter_mut_enumerated() {
        let mut current: Map<Value, Operand> = Map::default();
        block.instructions.retain(|instruction| {
            if let Some(object) = instruction.result.filter(|&result| layout(result).is_some()) {
                let fields = instruction.operands.iter().enumerate();
                current.extend(fields.map(|(index, &value)| (first_fields[object] + index, value)));
                return false;
            }
            let object = instruction.operands.first().and_then(|operand| operand.value());
            let Some(variable) = object.and_then(|object| {
                access(instruction, layout(object)?).map(|index| first_fields[object] + index)
            }) else {
                return true;
            };
            match instruction.result {
                Some(result) if let Some(&value) = current.get(&variable) => {
                    substitution.insert(result, value)
                }
                Some(result) => from_earlier_blocks.push((result, variable, id)),
                None => current.extend(instruction.operands.last().map(|&value| (variable, value))),
            }
            false
        });
        current.into_iter().for_each(|(variable, value)| variables.define(variable, id, value));
    }
    for (result, variable, block) in from_earlier_blocks {
        substitution.insert(result, variables.incoming(function, variable, block));
    }
    variables.finish(function);
    substitution.apply(function);
}
