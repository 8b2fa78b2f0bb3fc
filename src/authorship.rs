//! Tells the user's code from the library's, and quotes it.
//!
//! The dumps and the explorer have one rule: a function is shown if it holds code that the user wrote.

use exprsc_ir::{Function, FunctionId, Program, Span};

use crate::hash::Set;
use crate::source::Sources;

/// The places that the user's code comes from.
pub(crate) struct Authorship {
    written: Set<Span>,
}

impl Authorship {
    /// `ssa` is the program before the optimiser has mixed its code.
    pub fn new(ssa: &Program) -> Authorship {
        let mut written: Set<Span> = own(ssa).flat_map(|id| spans(&ssa.functions[id])).collect();
        for span in ssa.functions.iter().skip(1).filter(|it| it.library).flat_map(spans) {
            written.remove(&span);
        }
        Authorship { written }
    }

    /// The entry and the user's functions, and then those of the library that have taken in code of
    /// the user's, as a copy of `map` does when it is specialised to a lambda.
    pub fn shown(&self, program: &Program) -> Vec<FunctionId> {
        let library = program.functions.iter_enumerated().skip(1).filter(|(_, it)| it.library);
        let hosts = library.filter(|(_, it)| spans(it).any(|span| self.written.contains(&span)));
        own(program).chain(hosts.map(|(id, _)| id)).collect()
    }
}

/// The entry and the user's functions.
pub(crate) fn own(program: &Program) -> impl Iterator<Item = FunctionId> {
    program.functions.indices().filter(|&id| id == Program::ENTRY || !program.functions[id].library)
}

/// The places that the code of a function comes from.
pub(crate) fn spans(function: &Function) -> impl Iterator<Item = Span> {
    let blocks = function.blocks.iter();
    let spans = blocks.flat_map(|it| it.instructions.iter().map(|it| it.span).chain([it.span]));
    spans.filter(|span| span.start < span.end)
}

/// `line 12`, with the file's name if it is not the main one. An empty span has no place.
pub(crate) fn place(sources: &Sources, span: Span) -> Option<String> {
    let position = (span.start < span.end).then(|| sources.position(span))?;
    Some(match sources.file(span).start {
        0 => format!("line {}", position.line),
        _ => format!("{}:{}", position.file.rsplit('/').next()?, position.line),
    })
}

/// The first line of the text at `span`, cut to `columns`.
pub(crate) fn quote(sources: &Sources, span: Span, columns: usize) -> Option<String> {
    let file = (span.start < span.end).then(|| sources.file(span))?;
    let text =
        file.text.get((span.start - file.start) as usize..(span.end - file.start) as usize)?;
    let line: String = text.chars().take_while(|&it| it != '\n').take(columns).collect();
    Some(match line.len() == text.len() {
        true => line,
        false => line.chars().take(columns - 1).chain(['…']).collect(),
    })
}
