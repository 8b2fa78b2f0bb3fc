//! Spilling: decides which variables are in registers at each point, so that they always fit.
//!
//! It never says which register. A variable may have many *stays* in a register, each begun by its
//! definition or a reload, but has at most one slot, which stays valid once written.
//!
//! 1. [`next_use`] estimates how soon, and how surely, each variable is wanted again.
//! 2. [`walk`] runs through each block, reloading on demand and evicting what is wanted least;
//!    [`entry`] chooses what each block starts with.
//! 3. [`stores`] places the stores that those evictions need.
//! 4. [`trim`] ends each stay at its last use, once slots are known.

mod entry;
mod next_use;
mod plan;
mod stores;
mod trim;
mod walk;

use self::entry::Entrances;
use self::next_use::NextUses;
pub(crate) use self::plan::{Access, Plan, Target, Whence};
pub(crate) use self::trim::trim;
use crate::error::Error;
use crate::journal::{Denial, Journal};
use crate::liveness::Liveness;
use crate::program::Program;
use crate::register::Environment;

/// Each walk learns which values a loop fails to keep, one level of nesting further out.
const WALKS: usize = 4;

pub(crate) fn spill(
    program: &Program,
    liveness: &Liveness,
    environment: &Environment,
    denials: &mut Journal<Denial>,
) -> Result<Plan, Error> {
    let next_uses = NextUses::of(program, environment);
    let mut entrances = Entrances::new(program, liveness, &next_uses, environment);
    let mut walk = |entrances: &mut Entrances| {
        walk::walk(program, liveness, &next_uses, entrances, environment, denials)
    };
    let mut plan = walk(&mut entrances)?;
    for _ in 1..WALKS {
        if !entrances.learn_from_loops(&plan) {
            break;
        }
        plan = walk(&mut entrances)?;
    }
    stores::place(program, liveness, &mut plan);
    Ok(plan)
}
