//! Copies a client's function into a [`Program`], refusing one that breaks the contract, and
//! estimates how often each edge is taken from the frequencies of the blocks.

use index_vec::{IndexVec, index_vec};

use super::{BlockData, EdgeData, InstructionData, Program, VariableData, order, validate};
use crate::error::Error;
use crate::function::{Block, Function, Instruction, Variable};
use crate::register::Environment;
use crate::rows::Rows;

/// Frequencies are kept this far from zero and infinity, so their sums and ratios are finite.
const FREQUENCY_BOUND: f32 = 1e18;

impl Program {
    pub(crate) fn read(function: &dyn Function, environment: &Environment) -> Result<Self, Error> {
        validate::environment(environment)?;
        let order = order::reverse_postorder(function)?;
        let mut renumbered = index_vec![Block::new(0); order.len()];
        for (number, &original) in order.iter().enumerate() {
            renumbered[original] = Block::new(number);
        }
        let mut program = Program::sized_for(function, &order);
        for &original in &order {
            program.read_block(function, original, environment)?;
            program.read_edges(function, original, &renumbered)?;
        }
        program.link_edges()?;
        Ok(program)
    }

    fn sized_for(function: &dyn Function, order: &[Block]) -> Self {
        let blocks = order.len();
        let instructions = order.iter().map(|&block| function.instructions(block).len()).sum();
        let edges = order.iter().map(|&block| function.successors(block).len()).sum();
        let variables = (0..function.variable_count()).map(|variable| VariableData {
            kind: function.kind(Variable::new(variable)),
            home: None,
            parameter: None,
            is_used: false,
        });
        Program {
            blocks: IndexVec::with_capacity(blocks),
            parameters: Rows::with_capacity(blocks, 0),
            incoming: Rows::with_capacity(0, 0),
            edges: IndexVec::with_capacity(edges),
            arguments: Rows::with_capacity(edges, 0),
            instructions: IndexVec::with_capacity(instructions),
            operands: Rows::with_capacity(instructions, 3 * instructions),
            variables: variables.collect(),
        }
    }

    fn read_block(
        &mut self,
        function: &dyn Function,
        original: Block,
        environment: &Environment,
    ) -> Result<(), Error> {
        let (block, instructions) = (self.blocks.next_idx(), function.instructions(original));
        let terminator = instructions.clone().next_back().map(Instruction::new);
        if !terminator.is_some_and(|last| function.operands(last).iter().all(|o| o.is_use())) {
            return Err(Error::BadTerminator(original));
        }
        let (first, first_edge) = (self.instructions.len(), self.edges.len());
        self.blocks.push(BlockData {
            original,
            instructions: first..first + instructions.len(),
            edges: first_edge..first_edge + function.successors(original).len(),
            frequency: frequency(function, original),
            entered: 0.0,
            repeated: 0.0,
            is_cold: false,
        });
        self.parameters.push_row(function.parameters(original).iter().copied());
        for (position, &parameter) in (0..).zip(function.parameters(original)) {
            self.note_definition(parameter, block, Some(position))?;
        }
        instructions.map(Instruction::new).try_for_each(|instruction| {
            self.read_instruction(function, instruction, block, environment)
        })
    }

    fn read_instruction(
        &mut self,
        function: &dyn Function,
        original: Instruction,
        block: Block,
        environment: &Environment,
    ) -> Result<(), Error> {
        let operands = function.operands(original);
        for operand in operands.iter().filter(|operand| operand.is_use()) {
            self.note_use(operand.variable)?;
        }
        for operand in operands.iter().filter(|operand| !operand.is_use()) {
            self.note_definition(operand.variable, block, None)?;
        }
        if !validate::are_satisfiable(operands, self, environment) {
            return Err(Error::BadConstraint(original));
        }
        self.operands.push_row(operands.iter().copied());
        self.instructions.push(InstructionData::new(function, original));
        Ok(())
    }

    fn read_edges(
        &mut self,
        function: &dyn Function,
        original: Block,
        renumbered: &IndexVec<Block, Block>,
    ) -> Result<(), Error> {
        let (from, successors) = (renumbered[original], function.successors(original));
        let leaving = self.blocks[from].frequency;
        let weight = |&successor: &Block| frequency(function, successor).min(leaving);
        let total: f32 = successors.iter().map(weight).sum();
        for (position, successor) in successors.iter().enumerate() {
            let arguments = function.arguments(original, position);
            arguments.iter().try_for_each(|&argument| self.note_use(argument))?;
            self.arguments.push_row(arguments.iter().copied());
            let probability = weight(successor) / total;
            let frequency = leaving * probability;
            self.edges.push(EdgeData { from, to: renumbered[*successor], probability, frequency });
        }
        Ok(())
    }

    /// Matches each edge with its target, once every block has been read.
    fn link_edges(&mut self) -> Result<(), Error> {
        let by_target = self.edges.iter_enumerated().map(|(edge, data)| (data.to, edge));
        self.incoming = Rows::grouped(self.blocks.len(), by_target);
        for (edge, data) in self.edges.iter_enumerated() {
            let class = |&variable: &Variable| self.kind(variable).class;
            let parameters = self.parameters[data.to].iter().map(class);
            if !self.arguments[edge].iter().map(class).eq(parameters) {
                return Err(Error::BadEdge(self.blocks[data.from].original));
            }
            let target = &mut self.blocks[data.to];
            match data.is_backward() {
                true => target.repeated += data.frequency,
                false => target.entered += data.frequency,
            }
        }
        for block in self.blocks.indices().skip(1) {
            let is_cold = self.forward_edges_into(block).all(|edge| self.is_cold_edge(edge));
            self.blocks[block].is_cold = is_cold;
        }
        Ok(())
    }

    fn note_use(&mut self, variable: Variable) -> Result<(), Error> {
        let data = self.variables.get_mut(variable);
        let defined = data.filter(|data| data.kind.constant || data.home.is_some());
        defined.ok_or(Error::Undefined(variable))?.is_used = true;
        Ok(())
    }

    fn note_definition(
        &mut self,
        variable: Variable,
        block: Block,
        parameter: Option<u32>,
    ) -> Result<(), Error> {
        let data = self.variables.get_mut(variable).ok_or(Error::Undefined(variable))?;
        if data.kind.constant || data.home.replace(block).is_some() {
            return Err(Error::Redefined(variable));
        }
        data.parameter = parameter;
        Ok(())
    }
}

fn frequency(function: &dyn Function, block: Block) -> f32 {
    match function.frequency(block) {
        estimate if estimate.is_nan() => 1.0,
        estimate => estimate.clamp(FREQUENCY_BOUND.recip(), FREQUENCY_BOUND),
    }
}
