//! The loader: checks a module, and makes it ready to run.
//!
//! It takes any bytes. What it accepts names only things that exist, keeps its operand stack in
//! balance and jumps only to instructions. It does not check the types of values, so a module is to
//! be trusted as an executable is.

#![forbid(unsafe_code)]

mod arithmetic;
mod assembly;
mod calls;
mod conditions;
mod memory;
mod operands;
mod statics;
mod translate;
mod translator;

use exprsc_runtime::abi::ResultKind;
use exprsc_runtime::runner::Site;
use exprsc_runtime::service::Service;

use self::assembly::Assembly;
pub(crate) use self::assembly::{BARRIER, START, UNDERFLOW};
use self::statics::Statics;
use self::translator::Translator;
use crate::format::{Failure, Module, Name, Position};
use crate::refusal::{Refusal, Result, entry, require};

/// A program that is ready to run once.
pub struct Program {
    pub(crate) assembly: Assembly,
    pub(crate) statics: Statics,
    pub(crate) result: ResultKind,
    pub(crate) calls: Vec<u8>,
    failures: Vec<Failure>,
    names: Vec<Name>,
    texts: Vec<String>,
}

impl Program {
    /// The program in a file.
    pub fn load(file: &[u8]) -> Result<Program> {
        Program::new(Module::from_file(file)?)
    }

    /// The program in a module.
    pub fn new(module: Module) -> Result<Program> {
        check_tables(&module)?;
        let services = module.services.iter().map(|name| find_service(name));
        let services = services.collect::<Result<Vec<_>>>()?;
        let statics = Statics::new(&module)?;
        let mut assembly = Assembly::new();
        for function in &module.functions {
            Translator::new(&module, &services, &statics, function, &mut assembly)?.translate()?;
        }
        assembly.link()?;
        statics.set_code(|function| assembly.entry(function));
        let result = if module.returns_word == 0 { ResultKind::Value } else { ResultKind::Integer };
        let Module { calls, failures, names, texts, .. } = module;
        Ok(Program { assembly, statics, result, calls, failures, names, texts })
    }

    /// What one of its error values says.
    pub(crate) fn site(&self, failure: u32) -> Site<'_> {
        let Failure { position, message, .. } = &self.failures[failure as usize];
        let Position { file, line, column } = *position;
        let [file, text] = [file, *message].map(|index| self.texts[index as usize].as_str());
        Site { file, line, column, text }
    }

    pub(crate) fn procedure_name(&self, code: u64) -> Option<&str> {
        let name =
            self.names.iter().find(|it| self.assembly.entry(it.function as usize) == code)?;
        Some(&self.texts[name.text as usize])
    }
}

fn check_tables(module: &Module) -> Result {
    let entry_takes_nothing = module.functions.first().is_some_and(|first| first.parameters == 0);
    require(entry_takes_nothing, "it has no function to start with")?;
    require(module.returns_word <= 1, "its result is of no known kind")?;
    let of_failures = module.failures.iter().flat_map(|it| [it.position.file, it.message]);
    let of_lines = module.functions.iter().flat_map(|it| &it.lines).map(|it| it.position.file);
    module.names.iter().try_for_each(|it| entry(&module.functions, it.function).map(drop))?;
    let of_names = module.names.iter().map(|it| it.text);
    of_failures
        .chain(of_lines)
        .chain(of_names)
        .try_for_each(|text| entry(&module.texts, text).map(drop))
}

fn find_service(name: &str) -> Result<Service> {
    let found = Service::ALL.iter().find(|service| service.name() == name);
    found.copied().ok_or_else(|| Refusal::UnknownService(name.into()))
}
