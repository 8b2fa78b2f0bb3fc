//! Turns moves that happen all at once into moves that happen one after another.
//!
//! A move is made as soon as no other still has to read its destination. What is left then is
//! cycles, each opened by parking one value in a scratch register. A slot is copied to a slot
//! through a scratch register too: that of the other class, if one is parking a value. Constants
//! are loaded last. The time taken is linear in the number of moves.

use crate::allocation::{Location, Move, Source};
use crate::hash::Map;
use crate::register::{Class, Environment, Register};

/// Moves that, made in order, have the effect of making all of `parallel` at once, except that they
/// may change the scratch registers.
///
/// The destinations must all differ, and no move may mention a scratch register or go between
/// classes. A move from slot to slot is allowed here, and becomes two.
pub fn sequentialize(parallel: &[Move], environment: &Environment) -> Vec<Move> {
    let mut sequence = Vec::with_capacity(parallel.len());
    Sequencer::new(environment).run(parallel, &mut |step| sequence.push(step));
    sequence
}

/// A move between two different locations.
#[derive(Clone, Copy)]
struct Copying {
    from: Location,
    to: Location,
    /// The move that overwrites `from`.
    overwriter: Option<usize>,
    /// How many moves have yet to read `to`.
    readers: usize,
    is_done: bool,
}

/// Keeps its tables from one parallel move to the next.
pub(crate) struct Sequencer<'a> {
    environment: &'a Environment,
    copies: Vec<Copying>,
    writer: Map<Location, usize>,
}

impl<'a> Sequencer<'a> {
    pub(crate) fn new(environment: &'a Environment) -> Self {
        Sequencer { environment, copies: Vec::new(), writer: Map::default() }
    }

    pub(crate) fn run(&mut self, parallel: &[Move], emit: &mut impl FnMut(Move)) {
        self.link(parallel);
        for first in 0..self.copies.len() {
            self.follow_chain(first, Class::Integer, emit);
        }
        for first in 0..self.copies.len() {
            if !self.copies[first].is_done {
                self.open_cycle(first, emit);
            }
        }
        let loads = parallel.iter().filter(|step| matches!(step.from, Source::Constant(_)));
        loads.copied().for_each(emit);
    }

    fn link(&mut self, parallel: &[Move]) {
        self.copies.clear();
        self.copies.extend(parallel.iter().filter_map(|&Move { from, to }| match from {
            Source::Location(from) if from != to => {
                Some(Copying { from, to, overwriter: None, readers: 0, is_done: false })
            }
            _ => None,
        }));
        if self.copies.len() < 2 {
            return;
        }
        self.writer.extend(self.copies.iter().enumerate().map(|(index, copy)| (copy.to, index)));
        for index in 0..self.copies.len() {
            if let Some(&overwriter) = self.writer.get(&self.copies[index].from) {
                self.copies[index].overwriter = Some(overwriter);
                self.copies[overwriter].readers += 1;
            }
        }
        // Clearing would take time in proportion to the largest parallel move so far.
        for copy in &self.copies {
            self.writer.remove(&copy.to);
        }
    }

    /// Makes the move if it is free to go, then the one that this frees, and so on.
    fn follow_chain(&mut self, mut index: usize, carrier: Class, emit: &mut impl FnMut(Move)) {
        while let copy @ Copying { readers: 0, is_done: false, .. } = self.copies[index] {
            self.copies[index].is_done = true;
            if let (Location::Slot(_), Location::Slot(_)) = (copy.from, copy.to) {
                let scratch = self.scratch(carrier);
                emit(between(copy.from, scratch));
                emit(between(scratch, copy.to));
            } else {
                emit(between(copy.from, copy.to));
            }
            let Some(overwriter) = copy.overwriter else {
                return;
            };
            self.copies[overwriter].readers -= 1;
            index = overwriter;
        }
    }

    fn open_cycle(&mut self, index: usize, emit: &mut impl FnMut(Move)) {
        let copy = self.copies[index];
        let register = copy.from.register().or(copy.to.register());
        let class = register.map_or(Class::Float, Register::class);
        let carrier = match class {
            Class::Integer => Class::Float,
            Class::Float => Class::Integer,
        };
        let parked = self.scratch(class);
        emit(between(copy.from, parked));
        self.copies[index].from = parked;
        if let Some(overwriter) = self.copies[index].overwriter.take() {
            self.copies[overwriter].readers -= 1;
            self.follow_chain(overwriter, carrier, emit);
        }
    }

    fn scratch(&self, class: Class) -> Location {
        Location::Register(self.environment.bank(class).scratch)
    }
}

pub(crate) fn between(from: Location, to: Location) -> Move {
    Move { from: Source::Location(from), to }
}
