//! Colours the conflict graph, with optimistic coalescing.
//!
//! Affinities are granted from the most frequent down, whatever that does to degrees; then the
//! groups are simplified and coloured. A group that finds no colour is broken up and its pieces
//! try again one by one. The main paths are coloured completely before anything that follows a side
//! exit is looked at, so cold code cannot cost them a move.
//!
//! Fixed registers can leave a piece with no colour at all. It is not spilled: there is a register
//! for it at every instruction, though not always the same one, and assignment moves it as needed.

mod groups;
mod simplify;

use index_vec::IndexVec;
use smallvec::SmallVec;

use self::groups::Groups;
use crate::conflicts::{Affinity, ConflictGraph, Partner, Piece, Strength};
use crate::journal::{Journal, Step};
use crate::register::{Environment, Register};
use crate::rows::Rows;

pub(crate) type Colours = IndexVec<Piece, Option<Register>>;

struct Colouring<'a> {
    conflicts: &'a ConflictGraph,
    environment: &'a Environment,
    groups: Groups<'a>,
    /// Each piece's partners, with the weight of the affinity.
    wishes: Rows<Piece, (Partner, f32)>,
    steps: &'a mut Journal<Step>,
}

pub(crate) fn colour(
    conflicts: &ConflictGraph,
    environment: &Environment,
    steps: &mut Journal<Step>,
) -> Colours {
    let mut affinities = conflicts.affinities.clone();
    affinities.sort_by(|a, b| b.weight.total_cmp(&a.weight));
    let wishes = Rows::grouped(conflicts.graph.node_count(), affinities.iter().flat_map(both_ends));
    let mut colouring =
        Colouring { conflicts, environment, groups: Groups::new(conflicts), wishes, steps };
    for strength in [Strength::Hot, Strength::Cold] {
        for affinity in affinities.iter().filter(|affinity| affinity.strength == strength) {
            colouring.groups.coalesce(affinity, colouring.steps);
        }
        colouring.colour_groups(strength == Strength::Cold);
    }
    conflicts.pieces().map(|piece| colouring.groups.colour(piece)).collect()
}

fn both_ends(affinity: &Affinity) -> impl Iterator<Item = (Piece, (Partner, f32))> + Clone {
    let Affinity { piece, partner, weight, .. } = *affinity;
    let reverse = match partner {
        Partner::Piece(other) => Some((other, (Partner::Piece(piece), weight))),
        Partner::Register(_) => None,
    };
    [(piece, (partner, weight))].into_iter().chain(reverse)
}

impl Colouring<'_> {
    fn colour_groups(&mut self, with_cold: bool) {
        let (conflicts, groups) = (self.conflicts, &self.groups);
        let leaders: Vec<Piece> = conflicts
            .pieces()
            .filter(|&piece| groups.leader(piece) == piece && groups.colour(piece).is_none())
            .filter(|&piece| with_cold || !conflicts.data(piece).is_cold)
            .collect();
        if leaders.is_empty() {
            return;
        }
        let mut left_over = Vec::new();
        for leader in simplify::order(conflicts, groups, &leaders, self.steps) {
            if !self.select(leader) {
                left_over.extend(self.groups.members(leader));
                self.groups.dissolve(leader);
                self.steps.note(|| Step::Dissolved { node: leader.node() });
            }
        }
        let frequency = |piece: &Piece| conflicts.data(*piece).frequency;
        left_over.sort_by(|a, b| frequency(b).total_cmp(&frequency(a)).then(a.cmp(b)));
        for piece in left_over {
            if !self.select(piece) {
                self.steps.note(|| Step::Uncoloured { node: piece.node() });
            }
        }
    }

    /// Colours the group, and says whether it could.
    fn select(&mut self, leader: Piece) -> bool {
        let (free, wished) = (self.groups.allowed(leader), self.most_wished(leader));
        let Some(register) = wished.or_else(|| self.environment.first_of(free)) else {
            return false;
        };
        let saves_move = wished.is_some();
        self.steps.note(|| Step::Chosen { node: leader.node(), register, free, saves_move });
        self.groups.try_paint(leader, register)
    }

    /// The allowed register that would save the most moves, if any would save one.
    fn most_wished(&self, leader: Piece) -> Option<Register> {
        let allowed = self.groups.allowed(leader);
        let mut savings: SmallVec<[(Register, f32); 8]> = SmallVec::new();
        for &(partner, weight) in self.groups.members(leader).flat_map(|piece| &self.wishes[piece])
        {
            let Some(register) = self.groups.colour_of(partner).filter(|&r| allowed.contains(r))
            else {
                continue;
            };
            match savings.iter_mut().find(|(known, _)| *known == register) {
                Some((_, saved)) => *saved += weight,
                None => savings.push((register, weight)),
            }
        }
        savings.into_iter().max_by(|a, b| a.1.total_cmp(&b.1)).map(|(register, _)| register)
    }
}
