//! Writes a function's instructions, with the cold blocks last, and then patches its jumps.
//!
//! An edge pushes its arguments and stores them in reverse, so the operand stack makes the moves
//! parallel. The moves of an edge that is jumped along are put after all blocks.

use bitvec::vec::BitVec;
use exprsc_bytecode::format::{Instruction, Roots};
use exprsc_ir::analysis::cold_blocks;
use exprsc_ir::{
    self as ir, BlockId, Edge, Operand, Operation, Origin, Representation, Span, Terminator, Value,
};
use index_vec::index_vec;

use super::locals::{Locals, Occupancy};
use super::schedule::{Home, Schedule};
use super::select::{self, Safepoint};
use super::tables::Tables;
use crate::backtrace::is_traced;

/// The bytecode of a function.
#[derive(Default)]
pub(super) struct Code {
    pub locals: u32,
    pub instructions: Vec<Instruction>,
    /// The source of each instruction.
    pub spans: Vec<Span>,
    /// The value that each instruction loads, stores or leaves on the stack, if it is one's.
    pub values: Vec<Option<Value>>,
    /// The number of the instruction after each call that a backtrace may find pending.
    pub returns: Vec<(u32, Origin)>,
}

pub(super) fn emit(schedule: &Schedule, locals: &Locals, tables: &Tables) -> Code {
    let code = Code { locals: locals.count, ..Code::default() };
    let (stack, jumps, detours, span) = Default::default();
    let mut emitter = Emitter { schedule, locals, tables, code, span, stack, jumps, detours };
    let (cold, mut order) = (cold_blocks(schedule.function), schedule.order.clone());
    order.sort_by_key(|&block| cold[block]);
    let mut starts = index_vec![0; schedule.blocks.len()];
    for (rank, &block) in order.iter().enumerate() {
        starts[block] = emitter.here();
        emitter.block(block, order.get(rank + 1).copied());
    }
    for (jump, edge) in std::mem::take(&mut emitter.detours) {
        emitter.patch(jump, emitter.here());
        emitter.span = emitter.code.spans[jump];
        emitter.follow(edge, None);
    }
    for (jump, block) in std::mem::take(&mut emitter.jumps) {
        emitter.patch(jump, starts[block]);
    }
    emitter.code
}

struct Emitter<'a> {
    schedule: &'a Schedule<'a>,
    locals: &'a Locals,
    tables: &'a Tables<'a>,
    code: Code,
    span: Span,
    /// Whether each entry of the operand stack may refer to the heap.
    stack: BitVec,
    /// The instructions that jump to blocks.
    jumps: Vec<(usize, BlockId)>,
    /// The instructions that jump along edges with moves.
    detours: Vec<(usize, &'a Edge)>,
}

impl<'a> Emitter<'a> {
    fn block(&mut self, id: BlockId, next: Option<BlockId>) {
        let block = &self.schedule.blocks[id];
        let mut safepoints = self.locals.safepoints[id].iter();
        for (index, pushes) in block.pushes.iter().enumerate() {
            let instruction = block.instructions.get(index);
            self.span = instruction.map_or(block.origin.span, |instruction| instruction.span);
            pushes.iter().for_each(|&operand| self.push(operand));
            if let Some(instruction) = instruction {
                self.instruction(instruction, &mut safepoints);
            }
        }
        match block.last_call {
            Some(callee) => {
                self.add(Instruction::LastCall(self.tables.function(callee)));
                self.code.returns.push((self.here() as u32, block.origin));
            }
            None => self.terminator(&block.terminator, next),
        }
        self.stack.clear();
    }

    fn instruction(
        &mut self,
        instruction: &ir::Instruction,
        safepoints: &mut impl Iterator<Item = &'a Occupancy>,
    ) {
        let ir::Instruction { result, operation, ref operands, .. } = *instruction;
        let function = self.schedule.function;
        let below = self.stack.len() - operands.len();
        // An allocation reads its inputs after it has collected.
        let waiting = if let Operation::Allocate(_) = operation { self.stack.len() } else { below };
        let safepoint =
            || self.safepoint(safepoints.next().expect("each safepoint was noted"), waiting);
        let selected = select::operation(self.tables, function, instruction, safepoint);
        selected.into_iter().for_each(|selected| self.add(selected));
        if operation.callee().is_some_and(is_traced) {
            self.code.returns.push((self.here() as u32, instruction.origin()));
        }
        self.stack.truncate(below);
        let Some(result) = result else { return };
        match (self.locals.of[result], self.schedule.homes[result]) {
            (Some(local), _) => self.add(Instruction::Store(local)),
            (None, Home::Stack) => {
                self.stack.push(function.values[result] == Representation::Tagged)
            }
            (None, _) => self.add(Instruction::Drop),
        }
        self.concern(Some(result));
    }

    /// `waiting` counts the entries of the operand stack that are live.
    fn safepoint(&self, live: &Occupancy, waiting: usize) -> Safepoint {
        let mut roots = Roots::default();
        live.roots.for_each_word(&mut |word, bits| roots.extend(word * bits.len(), &bits));
        roots.extend(self.locals.count as usize, &self.stack[..waiting]);
        Safepoint { keep: live.all.last().map_or(0, |last| last as u32 + 1), roots }
    }

    fn terminator(&mut self, terminator: &'a Terminator, next: Option<BlockId>) {
        match terminator {
            Terminator::Jump(edge) => self.follow(edge, next),
            Terminator::Branch(condition, _, [holds, fails]) => {
                let condition = select::condition(*condition);
                let is_cold = |edge: &Edge| self.schedule.function.blocks[edge.target].cold;
                let (jump, far, near) = if Some(fails.target) == next || is_cold(holds) {
                    (Instruction::JumpIf(condition, 0), holds, fails)
                } else {
                    (Instruction::JumpUnless(condition, 0), fails, holds)
                };
                if self.moves(far).is_empty() {
                    self.jumps.push((self.here(), far.target));
                } else {
                    self.detours.push((self.here(), far));
                }
                self.add(jump);
                self.follow(near, next);
            }
            Terminator::Return(_) => self.add(Instruction::Return),
            Terminator::TailCall(callee, arguments) => {
                self.add(select::tail_call(self.tables, *callee, arguments.len()));
            }
            Terminator::Unreachable => self.add(Instruction::Unreachable),
        }
    }

    fn follow(&mut self, edge: &Edge, next: Option<BlockId>) {
        let moves = self.moves(edge);
        moves.iter().for_each(|&(argument, ..)| self.push(argument));
        for &(_, parameter, local) in moves.iter().rev() {
            self.add(Instruction::Store(local));
            self.concern(Some(parameter));
        }
        if Some(edge.target) != next {
            self.jumps.push((self.here(), edge.target));
            self.add(Instruction::Jump(0));
        }
    }

    /// The arguments of an edge that are wanted in other locals than they are in.
    fn moves(&self, edge: &Edge) -> Vec<(Operand, Value, u32)> {
        let parameters = &self.schedule.function.blocks[edge.target].parameters;
        let is_in = |argument: Operand, local| {
            argument.value().is_some_and(|value| self.locals.of[value] == Some(local))
        };
        (edge.arguments.iter().zip(parameters))
            .filter_map(|(&argument, &parameter)| {
                Some((argument, parameter, self.locals.of[parameter]?))
            })
            .filter(|&(argument, _, local)| !is_in(argument, local))
            .collect()
    }

    fn push(&mut self, operand: Operand) {
        self.add(match operand {
            Operand::Constant(constant) => Instruction::Push(self.tables.constant(constant)),
            Operand::Value(value) => {
                Instruction::Load(self.locals.of[value].expect("a pushed value has a local"))
            }
        });
        self.concern(operand.value());
        self.stack.push(self.schedule.function.representation(operand) == Representation::Tagged);
    }

    fn add(&mut self, instruction: Instruction) {
        self.code.instructions.push(instruction);
        self.code.spans.push(self.span);
        self.code.values.push(None);
    }

    /// Notes the value that the last instruction is about.
    fn concern(&mut self, value: Option<Value>) {
        if let Some(last) = self.code.values.last_mut() {
            *last = value;
        }
    }

    fn here(&self) -> usize {
        self.code.instructions.len()
    }

    fn patch(&mut self, jump: usize, to: usize) {
        use Instruction::{Jump, JumpIf, JumpUnless};
        if let Jump(target) | JumpIf(_, target) | JumpUnless(_, target) =
            &mut self.code.instructions[jump]
        {
            *target = to as u32;
        }
    }
}
