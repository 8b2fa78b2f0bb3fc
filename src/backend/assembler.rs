//! Collects the bytes of a function, and gives each branch the shortest encoding that reaches.
//!
//! Branches and padding are gaps between the fixed bytes. Every gap starts at its greatest size, so
//! distances are upper bounds and a branch that is found to fit can never stop fitting. A fixed
//! number of rounds of shrinking keeps the time linear.
//!
//! A small loop is aligned only if it would otherwise span one more line of the instruction cache
//! than it needs to, so most loops get no padding at all.

use exprsc_ir::Origin;
use index_vec::{IndexVec, index_vec};

use super::code::{Code, Relocation, Safepoint};
use super::routine::{Label, Point, Step};

const SHRINKING_ROUNDS: usize = 3;
const FUNCTION_ALIGNMENT: u32 = 16;
const CACHE_LINE: u32 = 64;
/// To a longer loop, one more line makes little difference.
const SMALL_LOOP: u32 = 3 * CACHE_LINE;

/// A target's branch to a label. Distances count from the branch's first byte.
pub(crate) trait Branch: Copy {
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
    /// The padding before a loop has none.
    branch: Option<B>,
    /// Where the branch goes, or where the loop ends.
    target: Label,
}

pub(crate) struct Assembler<B> {
    /// The fixed bytes, which a target appends to.
    pub bytes: Vec<u8>,
    gaps: Vec<Gap<B>>,
    labels: IndexVec<Label, Option<Position>>,
    last_label: Option<Position>,
    relocations: Vec<(Position, Relocation)>,
    safepoints: Vec<(Position, Safepoint)>,
    origins: Vec<(Position, Origin)>,
    returns: Vec<(Position, Origin)>,
    depths: Vec<(Position, u32)>,
    points: Vec<(Position, Point)>,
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
            origins: Vec::new(),
            returns: Vec::new(),
            depths: Vec::new(),
            points: Vec::new(),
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
        self.gap(branch.size(i32::MAX.into()), Some(branch), target);
    }

    /// Starts a hot loop that runs up to `end`.
    pub fn align_loop(&mut self, end: Label) {
        self.gap(CACHE_LINE - 1, None, end);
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

    /// Notes for backtraces that the call of `step` returns here.
    pub fn trace_return(&mut self, step: &Step) {
        self.returns.push((self.position(), step.origin));
    }

    /// Notes the source of the code that follows. An empty span continues the one before.
    pub fn set_origin(&mut self, origin: Origin) {
        if origin.span.start < origin.span.end {
            let position = self.position();
            note(&mut self.origins, position, origin);
        }
    }

    /// Notes which step the code that follows is for.
    pub fn set_point(&mut self, point: Point) {
        let position = self.position();
        note(&mut self.points, position, point);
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
        for round in 0..SHRINKING_ROUNDS {
            self.shrink(round > 0);
        }
        let aligned = self.settle_padding();
        let shifts = self.shifts();
        let labels = self.labels.iter().map(|label| label.map(|at| at.offset(&shifts))).collect();
        Code {
            bytes: self.fill_gaps(&shifts),
            alignment: if aligned { CACHE_LINE } else { FUNCTION_ALIGNMENT },
            relocations: locate(&mut self.relocations, &shifts),
            safepoints: locate(&mut self.safepoints, &shifts),
            origins: locate(&mut self.origins, &shifts),
            returns: locate(&mut self.returns, &shifts),
            depths: locate(&mut self.depths, &shifts),
            points: locate(&mut self.points, &shifts),
            whereabouts: Default::default(),
            labels,
            tables: Vec::new(),
            frame_bytes,
        }
    }

    fn gap(&mut self, size: u32, branch: Option<B>, target: Label) {
        self.gaps.push(Gap { at: self.bytes.len() as u32, size, branch, target });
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

    fn distance(&self, gap: usize, shifts: &[u32]) -> i64 {
        let target =
            self.labels[self.gaps[gap].target].expect("a label that is branched to is bound");
        i64::from(target.offset(shifts)) - i64::from(self.gaps[gap].at + shifts[gap])
    }

    /// The size of the loop that follows some padding.
    fn loop_size(&self, gap: usize, shifts: &[u32]) -> u32 {
        self.distance(gap, shifts) as u32 - (shifts[gap + 1] - shifts[gap])
    }

    /// Padding is left alone until `loops_are_known`, when their own branches have been shortened.
    fn shrink(&mut self, loops_are_known: bool) {
        let shifts = self.shifts();
        for index in 0..self.gaps.len() {
            let enough = match self.gaps[index].branch {
                Some(branch) => branch.size(self.distance(index, &shifts)),
                None if loops_are_known => match self.loop_size(index, &shifts) {
                    small @ ..=SMALL_LOOP => small,
                    _ => 0,
                },
                None => continue,
            };
            self.gaps[index].size = enough.min(self.gaps[index].size);
        }
    }

    /// Returns whether there is any loop whose place in a line matters.
    fn settle_padding(&mut self) -> bool {
        let (shifts, mut shift, mut any) = (self.shifts(), 0, false);
        for index in 0..self.gaps.len() {
            let Gap { at, size: room, ref branch, .. } = self.gaps[index];
            if branch.is_none() && room > 0 {
                let (start, size) = ((at + shift) % CACHE_LINE, self.loop_size(index, &shifts));
                let straddles = (start + size).div_ceil(CACHE_LINE) > size.div_ceil(CACHE_LINE);
                self.gaps[index].size = if straddles { CACHE_LINE - start } else { 0 };
                any = true;
            }
            shift += self.gaps[index].size;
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
                Some(branch) => branch.encode(gap.size, self.distance(index, shifts), &mut bytes),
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
