//! Coalescing: pieces merged into groups that will share one register.
//!
//! A group is named by its leader. Its members form a ring, and a merge relabels the group with
//! fewer conflicts, so all merges together take near-linear time. No two members conflict.

use index_vec::IndexVec;

use crate::conflicts::{Affinity, ConflictGraph, Partner, Piece};
use crate::hash::HashSet;
use crate::journal::{Journal, Step};
use crate::register::{Register, RegisterSet};

#[derive(Clone, Copy)]
struct Member {
    leader: Piece,
    next: Piece,
    colour: Option<Register>,
    /// For a leader, the registers that every member may still take.
    allowed: RegisterSet,
    /// For a leader, the cost of visiting every member and its conflicts.
    size: u32,
}

pub(super) struct Groups<'a> {
    conflicts: &'a ConflictGraph,
    members: IndexVec<Piece, Member>,
    /// Pairs of leaders found to conflict, which saves searching large groups twice.
    apart: HashSet<(Piece, Piece)>,
}

impl<'a> Groups<'a> {
    pub(super) fn new(conflicts: &'a ConflictGraph) -> Self {
        let alone = |piece| Member {
            leader: piece,
            next: piece,
            colour: None,
            allowed: conflicts.data(piece).allowed,
            size: 1,
        };
        let mut members: IndexVec<Piece, Member> = conflicts.pieces().map(alone).collect();
        for edge in conflicts.graph.raw_edges() {
            members[edge.source().index()].size += 1;
            members[edge.target().index()].size += 1;
        }
        Groups { conflicts, members, apart: HashSet::default() }
    }

    pub(super) fn leader(&self, piece: Piece) -> Piece {
        self.members[piece].leader
    }

    pub(super) fn colour(&self, piece: Piece) -> Option<Register> {
        self.members[piece].colour
    }

    pub(super) fn colour_of(&self, partner: Partner) -> Option<Register> {
        match partner {
            Partner::Piece(piece) => self.colour(piece),
            Partner::Register(register) => Some(register),
        }
    }

    pub(super) fn allowed(&self, leader: Piece) -> RegisterSet {
        self.members[leader].allowed
    }

    pub(super) fn members(&self, leader: Piece) -> impl Iterator<Item = Piece> {
        std::iter::successors(Some(leader), move |&piece| {
            Some(self.members[piece].next).filter(|&next| next != leader)
        })
    }

    /// The leaders of the groups that this one conflicts with, some perhaps more than once.
    pub(super) fn neighbours(&self, leader: Piece) -> impl Iterator<Item = Piece> {
        let pieces = self.members(leader).flat_map(|piece| self.conflicts.neighbours(piece));
        pieces.map(|piece| self.leader(piece))
    }

    /// Grants the wish if nothing decided so far stands in its way.
    pub(super) fn coalesce(&mut self, affinity: &Affinity, steps: &mut Journal<Step>) {
        let (piece, partner) = (affinity.piece, affinity.partner);
        let mut ask = |groups: &mut Self, piece: Piece, register, like: Option<Piece>| {
            let granted = groups.try_paint(groups.leader(piece), register);
            let like = like.map(Piece::node);
            steps.note(|| Step::Asked { node: piece.node(), register, like, granted });
        };
        match (self.colour(piece), self.colour_of(partner), partner) {
            (None, Some(register), Partner::Register(_)) => ask(self, piece, register, None),
            (None, Some(register), Partner::Piece(like)) => ask(self, piece, register, Some(like)),
            (Some(register), None, Partner::Piece(other)) => {
                ask(self, other, register, Some(piece))
            }
            (None, None, Partner::Piece(other)) if self.leader(piece) != self.leader(other) => {
                let is_merged = self.try_merge(self.leader(piece), self.leader(other));
                let (node, other) = (piece.node(), other.node());
                steps.note(|| match is_merged {
                    true => Step::Merged { node, other },
                    false => Step::KeptApart { node, other },
                });
            }
            _ => {}
        }
    }

    fn try_merge(&mut self, a: Piece, b: Piece) -> bool {
        let (small, large) =
            if self.members[a].size < self.members[b].size { (a, b) } else { (b, a) };
        let allowed = self.allowed(a) & self.allowed(b);
        if allowed.is_empty() || self.apart.contains(&(small, large)) {
            return false;
        }
        if self.neighbours(small).any(|neighbour| neighbour == large) {
            self.apart.insert((small, large));
            return false;
        }
        self.for_each_member(small, |groups, piece| groups.members[piece].leader = large);
        let absorbed = self.members[small];
        self.members[small].next = std::mem::replace(&mut self.members[large].next, absorbed.next);
        self.members[large].allowed = allowed;
        self.members[large].size += absorbed.size;
        true
    }

    /// Gives the whole group the register, if it may have it, and denies it to its neighbours.
    pub(super) fn try_paint(&mut self, leader: Piece, register: Register) -> bool {
        if !self.allowed(leader).contains(register) {
            return false;
        }
        self.for_each_member(leader, |groups, piece| {
            groups.members[piece].colour = Some(register);
            for neighbour in groups.conflicts.neighbours(piece) {
                let other = groups.leader(neighbour);
                groups.members[other].allowed.remove(register);
            }
        });
        true
    }

    /// Undoes the merges of a group that has no colour.
    pub(super) fn dissolve(&mut self, leader: Piece) {
        self.for_each_member(leader, |groups, piece| {
            let neighbours = || groups.conflicts.neighbours(piece);
            let taken = neighbours().filter_map(|neighbour| groups.colour(neighbour)).collect();
            groups.members[piece] = Member {
                leader: piece,
                next: piece,
                colour: None,
                allowed: groups.conflicts.data(piece).allowed - taken,
                size: 1 + neighbours().count() as u32,
            };
        });
    }

    fn for_each_member(&mut self, leader: Piece, mut visit: impl FnMut(&mut Self, Piece)) {
        let mut piece = leader;
        loop {
            let next = self.members[piece].next;
            visit(self, piece);
            if next == leader {
                return;
            }
            piece = next;
        }
    }
}
