//! Shares out registers among the values that need one at the same moment.

use crate::register::{Environment, Register, RegisterSet};

/// A request for one register.
#[derive(Clone, Copy)]
pub(super) struct Claim {
    /// The registers that would do, all of one class.
    pool: RegisterSet,
    /// The first and second choice.
    wishes: [Option<Register>; 2],
    granted: Option<Register>,
}

impl Claim {
    pub(super) fn new(pool: RegisterSet, wishes: [Option<Register>; 2]) -> Self {
        Claim { pool, wishes, granted: None }
    }

    pub(super) fn register(&self) -> Register {
        self.granted.expect("the claim has been settled")
    }
}

/// Grants each claim a register that is not `taken`, and adds it there. First choices go before
/// second choices; a claim that gets neither takes what it can, outside `coveted` if possible.
pub(super) fn settle(
    claims: &mut [Claim],
    taken: &mut RegisterSet,
    coveted: RegisterSet,
    environment: &Environment,
) {
    for round in 0..3 {
        for claim in claims.iter_mut().filter(|claim| claim.granted.is_none()) {
            let free = claim.pool - *taken;
            claim.granted = match claim.wishes.get(round) {
                Some(wish) => wish.filter(|&register| free.contains(register)),
                None => {
                    let any = environment.first_of(free - coveted).or(environment.first_of(free));
                    Some(any.expect("spilling leaves a register for every claim"))
                }
            };
            claim.granted.inspect(|&register| taken.insert(register));
        }
    }
}

/// The registers that the claims would most like.
pub(super) fn first_choices(claims: &[Claim]) -> RegisterSet {
    claims.iter().filter_map(|claim| claim.wishes[0].or(claim.wishes[1])).collect()
}
