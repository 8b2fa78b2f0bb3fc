//! Collects the bytes of a function, and gives each branch the shortest encoding that reaches.
//!
//! Branches and padding are gaps between the fixed bytes. Every gap starts at its greatest size, so
//! distances are upper bounds and a branch that is found to fit can never stop fitting. A fixed
//! number of rounds of shrinking keeps the time linear.

use exprsc_ir::Span;
use index_vec::{IndexVec, index_vec};

use super::code::{Code, Relocation, Safepoint};
use super::routine::{Label, Step};

const SHRINKING_ROUNDS: usize = 3;

/// A target's branch to a label. Distances count from the branch's first byte.
pub(crate) trait Branch: Copy {
    /// What the address of every function must be a multiple of.
    const FUNCTION_ALIGNMENT: u32;
    /// What the address of the top of a hot loop should be a multiple of.
    const LOOP_ALIGNMENT: u32;

    /// The size of the shortest encoding that reaches this far.
    fn size(self, distance: i64) -> u32;
    /// Appends the encoding of this size.
    fn encode(self, size: u32, distance: i64, bytes: &mut Vec<u8>);
    /// Appends this many bytes of instructions that do nothing.
    fn pad(size: u32, bytes: &mut Vec<u8>);
}

/// A place in the code: after this many fixed bytes and this many gaps.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Position {
    bytes: u32,
    gaps: u32,
}

struct Gap<B> {
    /// How many fixed bytes come before it.
    at: u32,
    size: u32,
    /// Padding has none.
    branch: Option<(B, Label)>,
}

pub(crate) struct Assembler<B> {
    /// The fixed bytes, which a target appends to.
    pub bytes: Vec<u8>,
    gaps: Vec<Gap<B>>,
    labels: IndexVec<Label, Option<Position>>,
    last_label: Option<Position>,
    relocations: Vec<(Position, Relocation)>,
    safepoints: Vec<(Position, Safepoint)>,
    spans: Vec<(Position, Span)>,
    depths: Vec<(Position, u32)>,
}

impl<B: Branch> Assembler<B> {
    /// Starts a function whose first labels are those of its blocks.
    pub fn new(block_count: usize) -> Self {
        Assembler {
            bytes: Vec::with_capacity(16 * block_count),
            gaps: Vec::with_capacity(block_count),
            labels: index_vec![None; block_count],
            last_label: None,
            relocations: Vec::new(),
            safepoints: Vec::new(),
            spans: Vec::new(),
            depths: Vec::new(),
        }
    }

    pub fn position(&self) -> Position {
        Position { bytes: self.bytes.len() as u32, gaps: self.gaps.len() as u32 }
    }

    pub fn new_label(&mut self) -> Label {
        self.labels.push(None)
    }

    pub fn bind(&mut self, label: Label) {
        self.last_label = Some(self.position());
        self.labels[label] = self.last_label;
    }

    /// Whether the next instruction starts at `position`, and is reached only from the one before.
    pub fn follows_directly(&self, position: Position) -> bool {
        self.position() == position && self.last_label != Some(position)
    }

    pub fn branch(&mut self, branch: B, target: Label) {
        self.gap(branch.size(i32::MAX.into()), Some((branch, target)));
    }

    pub fn align_loop(&mut self) {
        self.gap(B::LOOP_ALIGNMENT - 1, None);
    }

    /// Leaves to the linker the field that starts `back` bytes before the end of the code so far.
    pub fn relocate(&mut self, back: usize, relocation: Relocation) {
        let position = Position { bytes: (self.bytes.len() - back) as u32, ..self.position() };
        self.relocations.push((position, relocation));
    }

    /// Notes that the call of `step` returns here.
    pub fn safepoint(&mut self, step: &Step, frame_words: u32) {
        let roots = step.roots.as_deref().expect("a safepoint has a stack map").clone();
        self.safepoints.push((self.position(), Safepoint { frame_words, roots }));
    }

    /// Notes the source of the code that follows. An empty span continues the one before.
    pub fn set_span(&mut self, span: Span) {
        if span.start < span.end {
            let position = self.position();
            note(&mut self.spans, position, span);
        }
    }

    /// How far the stack pointer now is below where it was on entry.
    pub fn depth(&self) -> u32 {
        self.depths.last().map_or(0, |&(_, depth)| depth)
    }

    pub fn set_depth(&mut self, depth: u32) {
        if depth != self.depth() {
            let position = self.position();
            note(&mut self.depths, position, depth);
        }
    }

    /// Takes the code out of the assembler.
    pub fn finish(&mut self, frame_bytes: u32) -> Code {
        for _ in 0..SHRINKING_ROUNDS {
            if !self.shrink() {
                break;
            }
        }
        let aligned = self.settle_padding();
        let shifts = self.shifts();
        let labels = self.labels.iter().map(|label| label.map(|at| at.offset(&shifts))).collect();
        Code {
            bytes: self.fill_gaps(&shifts),
            alignment: B::FUNCTION_ALIGNMENT.max(if aligned { B::LOOP_ALIGNMENT } else { 0 }),
            relocations: locate(&mut self.relocations, &shifts),
            safepoints: locate(&mut self.safepoints, &shifts),
            spans: locate(&mut self.spans, &shifts),
            depths: locate(&mut self.depths, &shifts),
            labels,
            frame_bytes,
        }
    }

    fn gap(&mut self, size: u32, branch: Option<(B, Label)>) {
        self.gaps.push(Gap { at: self.bytes.len() as u32, size, branch });
    }

    /// The total size of the first `n` gaps, for each `n`.
    fn shifts(&self) -> Vec<u32> {
        let mut total = 0;
        let sizes = std::iter::once(0).chain(self.gaps.iter().map(|gap| gap.size));
        let add = |size| {
            total += size;
            total
        };
        sizes.map(add).collect()
    }

    fn distance(&self, gap: usize, target: Label, shifts: &[u32]) -> i64 {
        let target = self.labels[target].expect("a label that is branched to is bound");
        i64::from(target.offset(shifts)) - i64::from(self.gaps[gap].at + shifts[gap])
    }

    /// Returns whether any branch became shorter.
    fn shrink(&mut self) -> bool {
        let shifts = self.shifts();
        let mut changed = false;
        for index in 0..self.gaps.len() {
            if let Some((branch, target)) = self.gaps[index].branch {
                let size = branch.size(self.distance(index, target, &shifts));
                changed |= size < self.gaps[index].size;
                self.gaps[index].size = size.min(self.gaps[index].size);
            }
        }
        changed
    }

    /// Returns whether there is any loop to align.
    fn settle_padding(&mut self) -> bool {
        let (mut shift, mut any) = (0, false);
        for gap in &mut self.gaps {
            if gap.branch.is_none() {
                gap.size = (gap.at + shift).wrapping_neg() % B::LOOP_ALIGNMENT;
                any = true;
            }
            shift += gap.size;
        }
        any
    }

    fn fill_gaps(&self, shifts: &[u32]) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(self.position().offset(shifts) as usize);
        let mut copied = 0;
        for (index, gap) in self.gaps.iter().enumerate() {
            bytes.extend_from_slice(&self.bytes[copied..gap.at as usize]);
            copied = gap.at as usize;
            match gap.branch {
                Some((branch, to)) => {
                    branch.encode(gap.size, self.distance(index, to, shifts), &mut bytes)
                }
                None => B::pad(gap.size, &mut bytes),
            }
        }
        bytes.extend_from_slice(&self.bytes[copied..]);
        bytes
    }
}

impl Position {
    fn offset(self, shifts: &[u32]) -> u32 {
        self.bytes + shifts[self.gaps as usize]
    }
}

/// Adds to a table of facts that each hold until the next.
fn note<T: PartialEq>(table: &mut Vec<(Position, T)>, position: Position, fact: T) {
    table.pop_if(|last| last.0 == position);
    if table.last().is_none_or(|last| last.1 != fact) {
        table.push((position, fact));
    }
}

fn locate<T>(table: &mut Vec<(Position, T)>, shifts: &[u32]) -> Vec<(u32, T)> {
    table.drain(..).map(|(position, fact)| (position.offset(shifts), fact)).collect()
}
