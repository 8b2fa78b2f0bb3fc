//! A function: basic blocks with parameters, joined by edges with arguments.

use std::sync::Arc;

use index_vec::IndexVec;
use smallvec::SmallVec;

use crate::{
    BlockId, Callee, Condition, Inlined, InlinedId, Instruction, Names, Nesting, Operand, Operands,
    Origin, Representation, Span, Value,
};

/// A function in SSA form.
#[derive(Clone, Debug, PartialEq)]
pub struct Function {
    /// Its name in the source. Copies and local procedures may share one.
    pub name: Arc<str>,
    /// Its text in the source.
    pub span: Span,
    /// Whether it is the compiler's own, such as a primitive used as a value. Dumps leave it out.
    pub library: bool,
    /// Whether the optimiser has found that it is not worth copying code for.
    pub incidental: bool,
    /// Present if procedure values may have this function as their code.
    pub procedure: Option<Procedure>,
    /// Present if it is Scheme's general routine for this operation, which lets the optimiser do
    /// the common cases of a call in line.
    pub numeric: Option<Numeric>,
    /// The representation of what it returns.
    pub result: Representation,
    /// Its blocks, which begin with [`Function::ENTRY`]. Between passes, all are reachable.
    pub blocks: IndexVec<BlockId, Block>,
    /// The representation of each value. Some may no longer be defined.
    pub values: IndexVec<Value, Representation>,
    /// The variables of the source that its values stand for.
    pub names: Names,
    /// The calls that have been inlined into it. Some may have no code left.
    pub inlined: IndexVec<InlinedId, Inlined>,
}

/// How a function is called through a procedure value.
///
/// Its parameters are `arity` tagged arguments and then, unless it captures nothing, the closure.
/// A caller that does not know the code always passes the closure, which does no harm as the last.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Procedure {
    /// How many arguments it takes.
    pub arity: u32,
    /// How many values its closures hold.
    pub captures: u32,
}

impl Procedure {
    /// The arity of a procedure that takes any number of arguments, as one fresh list.
    pub const LISTED: u32 = (1 << 27) - 1;

    /// The most arguments that a listed procedure may take before its list.
    pub(crate) const MOST_LEADING: u32 = 16;

    /// The arity of one that takes `leading` tagged values and then such a list.
    pub const fn listed(leading: u32) -> u32 {
        Procedure::LISTED - leading
    }

    /// How many values it takes before its list, if it is listed.
    pub fn leading(self) -> Option<u32> {
        Procedure::LISTED.checked_sub(self.arity).filter(|&count| count <= Procedure::MOST_LEADING)
    }

    /// How many parameters come before the closure.
    pub fn arguments(self) -> u32 {
        self.leading().map_or(self.arity, |leading| leading + 1)
    }
}

/// An operation on two Scheme numbers of any kind. Its routine takes those, and then perhaps other
/// parameters that serve only to report a failure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum Numeric {
    Add,
    Subtract,
    Multiply,
    Divide,
    Quotient,
    Remainder,
    Modulo,
    Equal,
    Less,
    AtMost,
    And,
    Or,
    ExclusiveOr,
    /// To the left, or to the right if the count is negative.
    Shift,
    Power,
}

/// Instructions that run from first to last.
#[derive(Clone, Debug, PartialEq)]
pub struct Block {
    /// The values that each edge into the block supplies.
    pub parameters: SmallVec<[Value; 4]>,
    /// Its work.
    pub instructions: Vec<Instruction>,
    /// Where control goes next.
    pub terminator: Terminator,
    /// The source of the terminator.
    pub span: Span,
    /// The rest of the terminator's [`Origin`].
    pub nesting: Nesting,
    /// Whether it is expected not to run. So is any block reached only through cold ones.
    pub cold: bool,
}

/// A transfer of control to a block.
#[derive(Clone, Debug, PartialEq)]
pub struct Edge {
    /// The block.
    pub target: BlockId,
    /// One operand for each of its parameters.
    pub arguments: Operands,
}

/// The end of a block.
#[derive(Clone, Debug, PartialEq)]
pub enum Terminator {
    /// Takes the edge.
    Jump(Edge),
    /// Takes the first edge if the condition holds of the operands, and the second if not.
    Branch(Condition, Operands, [Edge; 2]),
    /// Leaves the function with a result.
    Return(Operand),
    /// Leaves the function for another, in constant space. The callee is never a service.
    TailCall(Callee, Operands),
    /// Is never reached.
    Unreachable,
}

impl Function {
    /// The block that runs first. Its parameters are the function's, and no edge leads to it.
    pub const ENTRY: BlockId = BlockId::from_raw_unchecked(0);

    /// The values that a caller supplies.
    pub fn parameters(&self) -> &[Value] {
        &self.blocks[Self::ENTRY].parameters
    }

    /// The representation of a value or a constant.
    pub fn representation(&self, operand: Operand) -> Representation {
        match operand {
            Operand::Value(value) => self.values[value],
            Operand::Constant(constant) => constant.representation(),
        }
    }

    /// Every instruction, in the order of the blocks.
    pub fn instructions(&self) -> impl Iterator<Item = &Instruction> {
        self.blocks.iter().flat_map(|block| &block.instructions)
    }

    /// Every call with its arguments, tail calls included.
    pub fn calls(&self) -> impl Iterator<Item = (Callee, &[Operand])> {
        self.blocks.iter().flat_map(Block::calls)
    }

    /// How many instructions and terminators it has.
    pub fn size(&self) -> usize {
        self.blocks.iter().map(Block::size).sum()
    }
}

impl Block {
    /// A block with no parameters and no instructions.
    pub fn new(terminator: Terminator, origin: impl Into<Origin>) -> Block {
        let Origin { span, nesting } = origin.into();
        Block {
            parameters: SmallVec::new(),
            instructions: Vec::new(),
            terminator,
            span,
            nesting,
            cold: false,
        }
    }

    /// How many instructions it has, the terminator among them.
    pub fn size(&self) -> usize {
        self.instructions.len() + 1
    }

    /// The blocks that may run next, once for each edge.
    pub fn successors(&self) -> impl DoubleEndedIterator<Item = BlockId> {
        self.terminator.edges().iter().map(|edge| edge.target)
    }

    /// Its parameters, then the results of its instructions.
    pub fn definitions(&self) -> impl Iterator<Item = Value> {
        let results = self.instructions.iter().filter_map(|instruction| instruction.result);
        self.parameters.iter().copied().chain(results)
    }

    /// Every operand that it reads, the arguments of its edges included.
    pub fn uses(&self) -> impl Iterator<Item = Operand> {
        let instructions = self.instructions.iter().flat_map(|instruction| &instruction.operands);
        let arguments = self.terminator.edges().iter().flat_map(|edge| &edge.arguments);
        instructions.chain(self.terminator.operands()).chain(arguments).copied()
    }

    /// Lets `change` rewrite every operand that the block reads.
    pub(crate) fn change_uses(&mut self, mut change: impl FnMut(&mut Operand)) {
        for instruction in &mut self.instructions {
            instruction.operands.iter_mut().for_each(&mut change);
        }
        self.terminator.change_uses(change);
    }

    /// Its calls with their arguments, a tail call included.
    pub fn calls(&self) -> impl Iterator<Item = (Callee, &[Operand])> {
        let tail = match &self.terminator {
            Terminator::TailCall(callee, arguments) => Some((*callee, &arguments[..])),
            _ => None,
        };
        let inner = self.instructions.iter().filter_map(|instruction| {
            Some((instruction.operation.callee()?, &instruction.operands[..]))
        });
        inner.chain(tail)
    }
}

impl Edge {
    /// An edge to `target` that passes `arguments`.
    pub fn new(target: BlockId, arguments: impl IntoIterator<Item = Operand>) -> Edge {
        Edge { target, arguments: arguments.into_iter().collect() }
    }
}

impl Terminator {
    /// Its origin, where it stands at `span` in a function's own text.
    pub(crate) fn written_at(&self, span: Span) -> Origin {
        match self {
            Terminator::TailCall(..) => Origin { span, nesting: Nesting::TAIL },
            _ => span.into(),
        }
    }

    /// The edges that it may take.
    pub fn edges(&self) -> &[Edge] {
        match self {
            Terminator::Jump(edge) => std::slice::from_ref(edge),
            Terminator::Branch(_, _, edges) => edges,
            _ => &[],
        }
    }

    /// The edges that it may take, to be changed.
    pub(crate) fn edges_mut(&mut self) -> &mut [Edge] {
        match self {
            Terminator::Jump(edge) => std::slice::from_mut(edge),
            Terminator::Branch(_, _, edges) => edges,
            _ => &mut [],
        }
    }

    /// What it reads, apart from the arguments of its edges.
    pub fn operands(&self) -> &[Operand] {
        match self {
            Terminator::Branch(_, operands, _) | Terminator::TailCall(_, operands) => operands,
            Terminator::Return(result) => std::slice::from_ref(result),
            Terminator::Jump(_) | Terminator::Unreachable => &[],
        }
    }

    /// What it reads, apart from the arguments of its edges, to be changed.
    pub(crate) fn operands_mut(&mut self) -> &mut [Operand] {
        match self {
            Terminator::Branch(_, operands, _) | Terminator::TailCall(_, operands) => operands,
            Terminator::Return(result) => std::slice::from_mut(result),
            Terminator::Jump(_) | Terminator::Unreachable => &mut [],
        }
    }

    /// Lets `change` rewrite every operand that it reads, the arguments of its edges included.
    pub(crate) fn change_uses(&mut self, mut change: impl FnMut(&mut Operand)) {
        self.operands_mut().iter_mut().for_each(&mut change);
        for edge in self.edges_mut() {
            edge.arguments.iter_mut().for_each(&mut change);
        }
    }
}
