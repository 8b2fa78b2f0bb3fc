//! Each pass on small programs: where it fires, and where it must hold back.

mod calls;
mod local;
mod loops;
mod numbers;
mod objects;
mod space;
mod types;
mod words;

use super::passes::Passes;
use super::{Context, FunctionId};
use crate::analysis::{Structure, cold_blocks, order_blocks};
use crate::text::{Printer, parse};
use crate::{BlockId, Function, Program, verify};

/// A program after some passes.
struct Outcome(Program);

/// Runs `passes` on a program whose first function is its entry.
fn after(text: &str, passes: impl FnOnce(&mut Passes)) -> Outcome {
    let mut program = parse(&format!("{text} failure !e = 1")).unwrap();
    verify(&program).unwrap();
    for function in &mut program.functions {
        order_blocks(function);
        // So that a word which a test counts is always that of an operation.
        function.names = Default::default();
    }
    passes(&mut Passes::new(&mut program, &mut |_, _, _| {}));
    verify(&program).unwrap();
    Outcome(program)
}

/// Runs `pass` on each function, knowing nothing of its parameters, and settles those it changes.
fn after_each(
    text: &str,
    pass: impl Fn(&Context, FunctionId, &mut Function) -> bool + Sync,
) -> Outcome {
    after(&format!("function @main() {{ return 0 }} {text}"), |passes| {
        _ = passes.on_functions("test", pass)
    })
}

fn simplified(text: &str) -> Outcome {
    after_each(text, |_, _, _| true)
}

fn optimized(text: &str) -> Outcome {
    after(text, |passes| super::optimize(passes.program, &mut |_, _| {}))
}

impl Outcome {
    /// How often `part` stands in the blocks that `wanted` picks, of all functions named `name`.
    fn count_where(
        &self,
        name: &str,
        part: &str,
        wanted: impl Fn(&Function, BlockId) -> bool,
    ) -> usize {
        let printer = Printer::new(&self.0);
        let named =
            self.0.functions.iter_enumerated().filter(|(_, function)| &*function.name == name);
        let count = |(id, function): (FunctionId, &Function)| {
            let blocks = printer.listing(id).blocks.into_iter_enumerated();
            let lines = blocks
                .filter(|&(block, _)| wanted(function, block))
                .flat_map(|(_, lines)| lines.into_iter().skip(1));
            lines.filter(|line| line.text.contains(part)).count()
        };
        named.map(count).sum()
    }

    fn expect(&self, found: usize, expected: usize, part: &str) -> &Outcome {
        assert_eq!(found, expected, "lines with `{part}` in\n{}", crate::text::print(&self.0));
        self
    }

    /// Asserts how many lines of `name` hold `part`.
    fn has(&self, name: &str, count: usize, part: &str) -> &Outcome {
        self.expect(self.count_where(name, part, |_, _| true), count, part)
    }

    fn has_hot(&self, name: &str, count: usize, part: &str) -> &Outcome {
        self.expect(
            self.count_where(name, part, |function, block| !cold_blocks(function)[block]),
            count,
            part,
        )
    }

    /// The same for the hot blocks of innermost loops.
    fn has_in_loop(&self, name: &str, count: usize, part: &str) -> &Outcome {
        let in_loop = |function: &Function, block| {
            let loops = Structure::new(function).loops(function);
            loops.around(block).is_some_and(|id| loops.loops[id].innermost)
                && !cold_blocks(function)[block]
        };
        self.expect(self.count_where(name, part, in_loop), count, part)
    }

    fn has_copies(&self, name: &str, count: usize) -> &Outcome {
        self.expect(
            self.0.functions.iter().filter(|function| &*function.name == name).count(),
            count,
            name,
        )
    }
}
