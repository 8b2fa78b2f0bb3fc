//! Shows a program at any stage of the pipeline, whole or by the name of a procedure.

use exprsc_ir::{FunctionId, Program, dot, text};

use crate::diagnostic::nearest;
use crate::error::Error;
use crate::options::Stage;
use crate::pipeline::Compilation;
use crate::{bytecode, closure, core, listing, target};

impl Compilation {
    /// The text of `stage`, for the whole program or `only` the procedures with that name.
    pub fn dump(&mut self, stage: Stage, only: Option<&str>) -> Result<String, Error> {
        let text = match stage {
            Stage::Expanded => core::expanded::print(&self.translated()?, self.sources(), only),
            Stage::Core => core::print(&self.simplified()?, only),
            Stage::Closures => closure::print(&self.closed()?, only),
            Stage::Ssa => graph_text(&self.ssa()?, only)?,
            Stage::Optimized => graph_text(&self.optimized()?, only)?,
            Stage::Cfg => {
                let program = self.optimized()?;
                dot::cfg(&program, chosen(&program, only)?)
            }
            Stage::Liveness => listing::liveness(&self.listings(only)?),
            Stage::Conflicts => listing::conflicts(&self.listings(only)?),
            Stage::Allocation => listing::allocation(&self.listings(only)?),
            Stage::Asm if self.target_options().is_err() => {
                let program = self.optimized()?;
                let listings = bytecode::explain(&program, &chosen(&program, only)?);
                bytecode::assembly(&listings, self.sources())
            }
            Stage::Asm => listing::assembly(&self.listings(only)?),
        };
        match only {
            Some(name) if text.is_empty() => Err(no_procedure(&self.ssa()?, name)),
            _ => Ok(text),
        }
    }

    fn listings(&mut self, only: Option<&str>) -> Result<Vec<listing::Listing>, Error> {
        let program = self.optimized()?;
        Ok(target::explain(&program, self.target_options()?, &chosen(&program, only)?))
    }
}

/// A whole program is printed with all that it needs, so that it can be compiled again.
fn graph_text(program: &Program, only: Option<&str>) -> Result<String, Error> {
    if only.is_none() {
        return Ok(text::print(program));
    }
    let printer = text::Printer::new(program);
    let functions = chosen(program, only)?.into_iter().map(|id| printer.function(id));
    Ok(functions.collect::<Vec<_>>().join("\n"))
}

/// The functions with the name `only`, or else all of the user's.
fn chosen(program: &Program, only: Option<&str>) -> Result<Vec<FunctionId>, Error> {
    let is_chosen = |&id: &FunctionId| {
        let function = &program.functions[id];
        only.map_or(!function.library, |name| *name == *function.name)
    };
    let functions: Vec<_> = program.functions.indices().filter(is_chosen).collect();
    match only {
        Some(name) if functions.is_empty() => Err(no_procedure(program, name)),
        _ => Ok(functions),
    }
}

fn no_procedure(program: &Program, name: &str) -> Error {
    let others = program.functions.iter().map(|function| &*function.name).filter(|it| *it != name);
    Error::NoProcedure { name: name.into(), nearest: nearest(name, others).map(Into::into) }
}
