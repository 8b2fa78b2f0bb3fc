//! A parallel move, once put in sequence, leaves every location as the parallel move would.

use std::collections::BTreeMap;

use arbitrary::{Result, Unstructured};
use exprsc_regalloc::{
    Class, Environment, Location, Move, Register, Slot, Source, Variable, sequentialize,
};

use crate::allocator::generate;

const REGISTERS: u8 = 5;
const SLOTS: usize = 6;

/// Runs the parallel move that `bytes` describe both ways, and panics if they disagree.
pub fn check(bytes: &[u8]) {
    let mut input = Unstructured::new(bytes);
    let (Ok(environment), Ok(parallel)) = (generate::environment(&mut input), parallel(&mut input))
    else {
        return;
    };
    let sequence = sequentialize(&parallel, &environment);
    let contents = run(&sequence, &environment);
    for location in locations() {
        let writer = parallel.iter().find(|step| step.to == location);
        let expected = writer.map_or(Source::Location(location), |step| step.from);
        assert_eq!(contents.get(&location), Some(&expected), "{parallel:?} became {sequence:?}");
    }
    let needed = parallel.iter().filter(|step| step.from != Source::Location(step.to)).count();
    assert!(sequence.len() <= 2 * needed, "{parallel:?} became {sequence:?}");
}

fn locations() -> impl Iterator<Item = Location> {
    let numbers = |class| (0..REGISTERS).map(move |number| Register::new(class, number));
    let registers = Class::ALL.into_iter().flat_map(numbers).map(Location::Register);
    registers.chain((0..SLOTS).map(|slot| Location::Slot(Slot::new(slot))))
}

fn is_across_classes(from: Location, to: Location) -> bool {
    from.register().zip(to.register()).is_some_and(|(from, to)| from.class() != to.class())
}

/// Sources are mostly drawn without replacement, which makes long cycles likely.
fn parallel(input: &mut Unstructured) -> Result<Vec<Move>> {
    let mut unread: Vec<Location> = locations().collect();
    let mut moves = Vec::new();
    for to in locations() {
        let position = input.choose_index(unread.len())?;
        let from = match input.int_in_range(0..=15)? {
            _ if is_across_classes(unread[position], to) => continue,
            15 => continue,
            14 => Source::Constant(Variable::new(position)),
            12 | 13 => Source::Location(unread[position]),
            _ => Source::Location(unread.swap_remove(position)),
        };
        moves.push(Move { from, to });
    }
    Ok(moves)
}

/// What each location ends up holding, named by where it came from.
fn run(sequence: &[Move], environment: &Environment) -> BTreeMap<Location, Source> {
    let mut contents: BTreeMap<_, _> = locations().map(|at| (at, Source::Location(at))).collect();
    for step in sequence {
        let value = match step.from {
            Source::Location(from) => {
                let has_register = from.register().or(step.to.register()).is_some();
                assert!(has_register && !is_across_classes(from, step.to), "{step:?} is illegal");
                contents[&from]
            }
            constant => {
                for class in Class::ALL {
                    contents.remove(&Location::Register(environment.bank(class).scratch));
                }
                constant
            }
        };
        contents.insert(step.to, value);
    }
    contents
}
