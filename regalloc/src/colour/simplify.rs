//! Orders groups for colouring, in the way of Chaitin and Briggs.
//!
//! A group with fewer neighbours than registers to choose from can always be coloured, so it is
//! set aside to go last, which lowers its neighbours' degrees. When none is left, the least
//! frequent group is set aside anyway, in the hope that its neighbours will share colours.

use index_vec::{IndexVec, index_vec};

use super::groups::Groups;
use crate::conflicts::{ConflictGraph, Piece};
use crate::journal::{Journal, Step};
use crate::rows::Rows;

index_vec::define_index_type! {
    /// A position among the groups being ordered, which are sorted by rising frequency.
    struct Rank = u32;
}

/// The order in which to colour the groups with these leaders.
pub(super) fn order(
    conflicts: &ConflictGraph,
    groups: &Groups,
    leaders: &[Piece],
    steps: &mut Journal<Step>,
) -> Vec<Piece> {
    let frequency =
        |leader| groups.members(leader).map(|piece| conflicts.data(piece).frequency).sum();
    let mut ranked: IndexVec<Rank, (f32, Piece)> =
        leaders.iter().map(|&leader| (frequency(leader), leader)).collect();
    ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
    let neighbours = adjacency(conflicts, groups, &ranked);

    // How many more neighbours each group has than it can be sure to cope with.
    let excess =
        |rank| (neighbours[rank].len() + 1).saturating_sub(groups.allowed(ranked[rank].1).len());
    let mut excess: IndexVec<Rank, usize> = ranked.indices().map(excess).collect();
    let mut set_aside: Vec<Rank> = Vec::with_capacity(ranked.len());
    set_aside.extend(ranked.indices().filter(|&rank| excess[rank] == 0));
    let mut least_frequent = ranked.indices();
    for next in 0..ranked.len() {
        if next == set_aside.len() {
            let rank = least_frequent.find(|&rank| excess[rank] > 0).expect("a group is left");
            excess[rank] = 0;
            set_aside.push(rank);
        }
        for &neighbour in &neighbours[set_aside[next]] {
            if excess[neighbour] == 1 {
                set_aside.push(neighbour);
            }
            excess[neighbour] = excess[neighbour].saturating_sub(1);
        }
    }
    if steps.is_kept() {
        let mut is_left: IndexVec<Rank, bool> = index_vec![true; ranked.len()];
        for &rank in &set_aside {
            is_left[rank] = false;
            steps.note(|| Step::SetAside {
                node: ranked[rank].1.node(),
                neighbours: neighbours[rank].iter().filter(|&&other| is_left[other]).count(),
                choices: groups.allowed(ranked[rank].1).len(),
            });
        }
    }
    set_aside.into_iter().rev().map(|rank| ranked[rank].1).collect()
}

/// The conflicts among the ranked groups, each listed once at both ends.
fn adjacency(
    conflicts: &ConflictGraph,
    groups: &Groups,
    ranked: &IndexVec<Rank, (f32, Piece)>,
) -> Rows<Rank, Rank> {
    let mut rank_of: IndexVec<Piece, _> = index_vec![None; conflicts.graph.node_count()];
    for (rank, &(_, leader)) in ranked.iter_enumerated() {
        rank_of[leader] = Some(rank);
    }
    let mut listed_for: IndexVec<Rank, _> = index_vec![None; ranked.len()];
    let mut rows = Rows::with_capacity(ranked.len(), 2 * ranked.len());
    for (rank, &(_, leader)) in ranked.iter_enumerated() {
        let neighbours = groups.neighbours(leader).filter_map(|neighbour| rank_of[neighbour]);
        rows.push_row(neighbours.filter(|&other| listed_for[other].replace(rank) != Some(rank)));
    }
    rows
}
