//! A function's way through the back end, with every name spelled out and no layout decided.

use std::ops::Range;

use exprsc_ir::{FunctionId, Span};
use exprsc_regalloc::{self as regalloc, Function as _, Location, Move, Role, Source, Variable};

use super::colouring::Colouring;
use super::notation::Notation;
use crate::backend::{
    Code, Contents, Immediate, Names, Operation, Point, Processor, Symbol, SymbolNames, Trace,
    locate_inputs,
};
use crate::hash::{Map, Set};

/// One function.
pub(crate) struct Listing {
    /// Its symbol.
    pub name: String,
    /// Its machine operations, in blocks numbered as those of the SSA function.
    pub blocks: Vec<Block>,
    /// Its spills, and the graph that was coloured.
    pub colouring: Colouring,
    /// Where each variable is kept, by variable and then by start.
    pub ranges: Vec<LiveRange>,
    /// The size of its frame, without a return address that the call has pushed.
    pub frame_bytes: u32,
    /// The variables that each slot holds at some time. Slot `n` is `8 * n` bytes into the frame.
    pub slots: Vec<Vec<String>>,
    /// Its final instructions.
    pub assembly: Vec<Line>,
}

pub(crate) struct Block {
    pub parameters: Vec<String>,
    /// How often it is expected to run in one call.
    pub frequency: f32,
    pub cold: bool,
    pub live_in: Vec<String>,
    pub live_out: Vec<String>,
    pub instructions: Vec<Instruction>,
    pub edges: Vec<Edge>,
}

pub(crate) struct Instruction {
    /// Its place in the whole function, which live ranges refer to.
    pub number: usize,
    pub span: Span,
    /// Its text in terms of variables.
    pub text: String,
    /// The spills, reloads and copies that the allocator put before it, and what each is for.
    pub moves: Vec<(String, String)>,
    /// Its text in terms of registers and slots.
    pub allocated: String,
    /// At a safepoint, the registers and slots that hold references.
    pub roots: Option<Vec<String>>,
}

pub(crate) struct Edge {
    pub target: usize,
    pub arguments: Vec<String>,
    pub moves: Vec<String>,
}

pub(crate) struct LiveRange {
    pub variable: String,
    pub location: String,
    pub instructions: Range<usize>,
}

/// One encoded instruction.
pub(crate) struct Line {
    /// Its label, if anything branches to it.
    pub label: Option<String>,
    /// Its distance from the start of the function.
    pub offset: u32,
    /// Its encoding, with zero in the fields that the linker fills in.
    pub bytes: Vec<u8>,
    pub text: String,
    /// What it does in terms of variables, if it is the first that is there to do that.
    pub purpose: String,
    pub span: Span,
}

impl Listing {
    pub fn new(
        id: FunctionId,
        trace: &Trace,
        contents: &Contents,
        processor: &Processor,
        names: &SymbolNames,
    ) -> Listing {
        let source = &contents.program.functions[id];
        let notation = Notation::new(source, &trace.function, contents, processor, names);
        let lister = Lister { trace, purposes: notation.purposes(source, trace), notation };
        Listing {
            name: names.symbol(Symbol::Function(id)),
            blocks: trace.function.blocks.indices().map(|block| lister.block(block)).collect(),
            colouring: Colouring::new(trace, &lister.notation),
            ranges: trace.explanation.ranges.iter().map(|range| lister.range(range)).collect(),
            frame_bytes: trace.code.frame_bytes,
            slots: lister.slots(),
            assembly: lister.assembly(),
        }
    }
}

struct Lister<'a> {
    trace: &'a Trace,
    notation: Notation<'a>,
    /// What each of the allocator's moves is for.
    purposes: Map<Point, String>,
}

impl Lister<'_> {
    fn block(&self, id: regalloc::Block) -> Block {
        let Trace { function, allocation, explanation, .. } = self.trace;
        let block = &function.blocks[id];
        let edge = |(index, target): (usize, &regalloc::Block)| Edge {
            target: target.index(),
            arguments: self.variables(&block.arguments[index]),
            moves: self.moves(allocation.moves_on_edge(id, index)),
        };
        Block {
            parameters: self.variables(&block.parameters),
            frequency: block.estimate.frequency,
            cold: block.estimate.cold,
            live_in: self.variables(&explanation.live_in[id]),
            live_out: self.variables(&explanation.live_out[id]),
            instructions: block
                .instructions
                .clone()
                .map(|number| self.instruction(number))
                .collect(),
            edges: block.successors.iter().enumerate().map(edge).collect(),
        }
    }

    fn instruction(&self, number: usize) -> Instruction {
        let (Trace { function, allocation, .. }, notation) = (self.trace, &self.notation);
        let id = regalloc::Instruction::new(number);
        let (operation, locations) =
            (function.instructions[id].operation, allocation.locations(id));
        let (results, result_places): (Vec<_>, Vec<_>) =
            (function.operands(id).iter().zip(locations))
                .filter(|(operand, _)| operand.role != Role::Use)
                .map(|(operand, &at)| (notation.variable(operand.variable), notation.location(at)))
                .unzip();
        let inputs: Vec<_> = (function.inputs(id).iter())
            .map(|&input| notation.input(operation, input, |variable| notation.variable(variable)))
            .collect();
        let places: Vec<_> = locate_inputs(function.inputs(id), locations)
            .map(|input| notation.input(operation, input, |register| notation.register(register)))
            .collect();
        let roots = allocation.stack_map(id).map(|map| {
            let slots = map.slots.iter_ones().map(|slot| Location::Slot(slot.into()));
            map.registers
                .iter()
                .map(Location::Register)
                .chain(slots)
                .map(|at| notation.location(at))
                .collect()
        });
        Instruction {
            number,
            span: function.instructions[id].origin.span,
            text: notation.instruction(operation, &results, &inputs),
            moves: self
                .moves(allocation.moves_before(id))
                .into_iter()
                .zip((0..).map(|index| self.purpose(Point::Move(id, index))))
                .collect(),
            allocated: notation.instruction(operation, &result_places, &places),
            roots,
        }
    }

    fn purpose(&self, point: Point) -> String {
        match point {
            Point::Instruction(id)
                if self.trace.function.instructions[id].operation != Operation::Jump =>
            {
                self.instruction(id.index()).text
            }
            _ => self.purposes.get(&point).cloned().unwrap_or_default(),
        }
    }

    fn variables(&self, variables: &[Variable]) -> Vec<String> {
        variables.iter().map(|&variable| self.notation.variable(variable)).collect()
    }

    fn moves(&self, moves: &[Move]) -> Vec<String> {
        let show = |&Move { from, to }: &Move| {
            let from = match from {
                Source::Location(location) => self.notation.location(location),
                Source::Constant(variable) => self.notation.variable(variable),
            };
            format!("{} = {from}", self.notation.location(to))
        };
        moves.iter().map(show).collect()
    }

    fn range(&self, range: &regalloc::LiveRange) -> LiveRange {
        LiveRange {
            variable: self.notation.variable(range.variable),
            location: self.notation.location(range.location),
            instructions: range.instructions.clone(),
        }
    }

    fn slots(&self) -> Vec<Vec<String>> {
        let mut slots = vec![Vec::new(); self.trace.allocation.slot_count()];
        for range in &self.trace.explanation.ranges {
            if let Location::Slot(slot) = range.location
                && slots[slot.index()].last() != Some(&range.variable)
            {
                slots[slot.index()].push(range.variable);
            }
        }
        slots.iter().map(|variables| self.variables(variables)).collect()
    }

    fn assembly(&self) -> Vec<Line> {
        let code = &self.trace.code;
        let labels = Labels::new(code, self.trace.function.blocks.len(), self.notation.names);
        let decoded = (self.notation.processor.disassemble)(code, &labels);
        let branched = decoded.iter().filter_map(|line| line.target);
        let targets: Set<u32> = branched.chain(code.tables.concat()).collect();
        let lines = decoded.into_iter().map(|line| {
            let Range { start, end } = line.bytes;
            Line {
                label: targets.contains(&start).then(|| labels.label(start)),
                offset: start,
                bytes: code.bytes[start as usize..end as usize].to_vec(),
                text: line.text,
                purpose: (code.points.binary_search_by_key(&start, |&(from, _)| from))
                    .map_or(String::new(), |found| self.purpose(code.points[found].1)),
                span: code.origins[code.origins.partition_point(|&(from, _)| from <= start) - 1]
                    .1
                    .span,
            }
        });
        lines.collect()
    }
}

/// Names the start of a block after the block, and any other place after its offset.
struct Labels<'a> {
    blocks: Map<u32, usize>,
    symbols: &'a SymbolNames,
}

impl<'a> Labels<'a> {
    fn new(code: &Code, block_count: usize, symbols: &'a SymbolNames) -> Labels<'a> {
        let offsets = code.labels.iter().take(block_count).enumerate();
        Labels {
            blocks: offsets.filter_map(|(block, &offset)| Some((offset?, block))).collect(),
            symbols,
        }
    }
}

impl Names for Labels<'_> {
    fn label(&self, offset: u32) -> String {
        self.blocks
            .get(&offset)
            .map_or_else(|| format!(".L{offset:x}"), |block| format!("b{block}"))
    }

    fn immediate(&self, immediate: Immediate) -> String {
        self.symbols.immediate(immediate)
    }
}
