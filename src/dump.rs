//! Shows a program at any stage of the pipeline, whole or by the name of a procedure.

use exprsc_ir::{FunctionId, Program, text};

use crate::authorship::Authorship;
use crate::diagnostic::nearest;
use crate::error::Error;
use crate::graphs::Scene;
use crate::options::{Selection, Stage};
use crate::pipeline::Compilation;
use crate::{bytecode, closure, core, listing, target};

/// One stage of a program.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Dump {
    /// Its text.
    pub text: String,
    /// How to ask for less, if it is a graph too large to draw well.
    pub advice: Option<String>,
}

impl Compilation {
    /// The text of `stage`, for the whole program or `only` the procedures with that name.
    pub fn dump(&mut self, stage: Stage, only: Option<&str>) -> Result<String, Error> {
        let selection = Selection { function: only.map(Into::into), ..Selection::default() };
        Ok(self.dump_part(stage, &selection)?.text)
    }

    /// The part of `stage` that `selection` asks for.
    pub fn dump_part(&mut self, stage: Stage, selection: &Selection) -> Result<Dump, Error> {
        let only = selection.function.as_deref();
        let text = match stage {
            Stage::Cfg | Stage::Conflicts => return self.picture(stage, selection),
            _ if selection.whole || selection.variable.is_some() || selection.in_loop.is_some() => {
                let flags = "`--variable`, `--loop` and `--whole`";
                return Err(Error::Selection(format!("{flags} are for `cfg` and `conflicts`")));
            }
            Stage::Expanded => core::expanded::print(&self.translated()?, self.sources(), only),
            Stage::Core => core::print(&self.simplified()?, only),
            Stage::Closures => closure::print(&self.closed()?, only),
            Stage::Ssa => graph_text(&self.ssa()?, only)?,
            Stage::Optimized => graph_text(&self.optimized()?, only)?,
            Stage::Liveness => listing::liveness(&self.listings(only)?),
            Stage::Allocation => listing::allocation(&self.listings(only)?),
            Stage::Asm if self.target_options().is_err() => {
                let (program, functions) = self.chosen(only)?;
                self.refuse_c(&program)?;
                bytecode::assembly(&bytecode::explain(&program, &functions), self.sources())
            }
            Stage::Asm => listing::assembly(&self.listings(only)?),
        };
        match only {
            Some(name) if text.is_empty() => Err(no_procedure(&self.ssa()?, name)),
            _ => Ok(Dump { text, advice: None }),
        }
    }

    fn picture(&mut self, stage: Stage, selection: &Selection) -> Result<Dump, Error> {
        let (program, functions) = &self.chosen(selection.function.as_deref())?;
        let scene = Scene { program, sources: self.sources() };
        let subjects = scene.subjects(functions, selection)?;
        let picture = if stage == Stage::Cfg {
            scene.flow(&subjects)
        } else {
            let functions: Vec<_> = subjects.iter().map(|subject| subject.id).collect();
            scene
                .conflicts(&subjects, &target::explain(program, self.target_options()?, &functions))
        };
        Ok(Dump { advice: picture.advice(program), text: picture.text })
    }

    fn listings(&mut self, only: Option<&str>) -> Result<Vec<listing::Listing>, Error> {
        let (program, functions) = self.chosen(only)?;
        Ok(target::explain(&program, self.target_options()?, &functions))
    }

    /// The optimised program, and its functions with the name `only` or else with the user's code.
    fn chosen(&mut self, only: Option<&str>) -> Result<(Program, Vec<FunctionId>), Error> {
        let ssa = self.ssa()?;
        let authorship = Authorship::new(&ssa);
        let program = self.optimize(ssa, &mut |_, _| {});
        let functions =
            only.map_or_else(|| Ok(authorship.shown(&program)), |it| named(&program, it))?;
        Ok((program, functions))
    }
}

/// A whole program is printed with all that it needs, so that it can be compiled again.
fn graph_text(program: &Program, only: Option<&str>) -> Result<String, Error> {
    let Some(name) = only else { return Ok(text::print(program)) };
    let printer = text::Printer::new(program);
    let functions = named(program, name)?.into_iter().map(|id| printer.function(id));
    Ok(functions.collect::<Vec<_>>().join("\n"))
}

fn named(program: &Program, name: &str) -> Result<Vec<FunctionId>, Error> {
    let is_named = |&id: &FunctionId| *program.functions[id].name == *name;
    let functions: Vec<_> = program.functions.indices().filter(is_named).collect();
    if functions.is_empty() { Err(no_procedure(program, name)) } else { Ok(functions) }
}

fn no_procedure(program: &Program, name: &str) -> Error {
    let others = program.functions.iter().map(|function| &*function.name).filter(|it| *it != name);
    Error::NoProcedure { name: name.into(), nearest: nearest(name, others).map(Into::into) }
}
