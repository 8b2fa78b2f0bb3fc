//! Finds the ways to each variable's value: in a register or a slot, through the cell or the
//! closure that holds it, or as another variable, a constant or a global.

use std::ops::Range;

use exprsc_ir::{
    Alias, Constant, Datum, Field, Function, GlobalId, Instruction, Operation, Part,
    Representation, VariableId,
};
use exprsc_regalloc::Location;
use index_vec::IndexVec;

use crate::backend::{Code, Contents, Immediate, Module};
use crate::hash::Set;

/// How many aliases and objects a way may lead through. Aliases may form a circle.
const LONGEST_WAY: usize = 16;

/// How to find a value.
#[derive(Clone)]
pub(super) struct Way {
    /// The bytes of the function's code in which it is right.
    pub bytes: Range<u32>,
    pub start: Start,
    /// The captures to go through from there, each of the closure that has been reached.
    pub captures: Vec<u32>,
    /// Whether it leads only as far as a cell, whose own tag says how it holds the value.
    pub is_cell: bool,
    pub representation: Representation,
}

#[derive(Clone, Copy)]
pub(super) enum Start {
    Location(Location),
    Constant(Immediate),
    Global(GlobalId),
}

/// Finds the variables of one function.
pub(super) struct Finder<'a> {
    pub function: &'a Function,
    code: &'a Code,
    contents: &'a Contents<'a>,
    /// The globals that the optimiser has left a store to.
    stored: &'a Set<GlobalId>,
    aliases: IndexVec<VariableId, Alias>,
}

/// The globals that the code of `module` stores to.
pub(super) fn stored_globals(module: &Module) -> Set<GlobalId> {
    let functions = module.functions.iter().map(|&(id, _)| &module.contents.program.functions[id]);
    let stored = |instruction: &Instruction| match instruction.operation {
        Operation::Store(Field::Global(global)) => Some(global),
        _ => None,
    };
    functions.flat_map(Function::instructions).filter_map(stored).collect()
}

impl<'a> Finder<'a> {
    pub fn new(
        function: &'a Function,
        code: &'a Code,
        contents: &'a Contents,
        stored: &'a Set<GlobalId>,
    ) -> Finder<'a> {
        Finder { function, code, contents, stored, aliases: function.names.aliases() }
    }

    /// The ways to `variable`. Where several are right, the surest is first.
    pub fn ways(&self, variable: VariableId) -> Vec<Way> {
        self.search(variable, LONGEST_WAY)
    }

    fn search(&self, id: VariableId, steps: usize) -> Vec<Way> {
        let (variable, Some(steps)) = (&self.function.names.variables[id], steps.checked_sub(1))
        else {
            return Vec::new();
        };
        let mut ways = Vec::new();
        if let Alias::Global(global) | Alias::RawGlobal(global) = variable.alias {
            let is_cell = variable.alias == Alias::RawGlobal(global);
            let way =
                Way { is_cell, ..self.everywhere(Start::Global(global), Representation::Tagged) };
            ways.extend(self.stored.contains(&global).then_some(way));
        }
        if let Some((object, part)) = variable.within {
            let mut objects = self.search(object, steps);
            objects.retain(|way| !matches!(way.start, Start::Constant(_)));
            for way in &mut objects {
                match (part, way.start) {
                    (Part::Capture(index), _) => way.captures.push(index),
                    // A cell that has been made static is the global itself.
                    (Part::Content, Start::Global(_)) if way.captures.is_empty() => {}
                    (Part::Content, _) => way.is_cell = true,
                }
            }
            ways.extend(objects);
        }
        ways.extend(self.code.whereabouts.residences.get(id).into_iter().flatten().map(
            |residence| Way {
                bytes: residence.bytes.clone(),
                ..self.everywhere(Start::Location(residence.location), residence.representation)
            },
        ));
        match self.aliases[id] {
            _ if variable.assigned => {}
            Alias::Variable(other) => ways.extend(self.search(other, steps)),
            Alias::Constant(constant) => ways.extend(self.constant(constant)),
            _ => {}
        }
        ways
    }

    /// A constant that refers to something is known only if the executable has that thing.
    fn constant(&self, constant: Constant) -> Option<Way> {
        let constant = match constant {
            Constant::Data(id) if let Datum::Flonum(bits) = self.contents.program.data[id] => {
                Constant::Float(bits)
            }
            _ => constant,
        };
        let start = || Start::Constant(self.contents.immediate(constant));
        self.contents.has(constant).then(|| self.everywhere(start(), constant.representation()))
    }

    fn everywhere(&self, start: Start, representation: Representation) -> Way {
        Way {
            bytes: 0..self.code.bytes.len() as u32,
            start,
            captures: Vec::new(),
            is_cell: false,
            representation,
        }
    }
}
