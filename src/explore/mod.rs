//! The explorer: one web page that links a program's source to every stage of its compilation.
//!
//! The page is the script and the style in `page/`, and the program as JSON; `page/data.js` gives
//! the types of that. Each procedure and each function is a document of its own, which the script
//! parses and draws only when it is chosen. So the cost of writing the page is that of the dumps,
//! and a large program opens as fast as a small one.

mod html;
mod lineage;
mod stages;
mod trees;

use std::collections::BTreeMap;

use exprsc_ir::{Function, text};
use rayon::prelude::*;
use serde_json::{Value, json};

use crate::error::Error;
use crate::options::Options;
use crate::pipeline::Compilation;
use crate::source::Sources;
use crate::{bytecode, target};
use lineage::Procedure;
use trees::Trees;

impl Compilation {
    /// A self-contained HTML page that shows the user's procedures at every stage.
    pub fn explore(&mut self) -> Result<String, Error> {
        let closed = match self.closed() {
            Err(Error::NoTree) => None,
            closed => Some(closed?),
        };
        let (ssa, optimized) = (self.ssa()?, self.optimized()?);
        let shown = lineage::shown(&ssa, &optimized);
        let procedures = lineage::trace(&ssa, &optimized, &shown);

        let trees = closed.as_ref().map(Trees::new);
        let (before, after) = (text::Printer::new(&ssa), text::Printer::new(&optimized));
        let early = |procedure: &Procedure| {
            let Some(id) = procedure.ssa else { return json!({}) };
            let mut document = trees.as_ref().map_or(json!({}), |trees| trees.show(id));
            document["ssa"] = stages::graph(&ssa, &before, id);
            document
        };
        let late = |(&id, mut document): (_, Value)| {
            document["optimized"] = stages::graph(&optimized, &after, id);
            html::embed(&document)
        };
        let early: Vec<_> = procedures.par_iter().map(|it| html::embed(&early(it))).collect();
        let late: Vec<_> = if let Ok(options) = self.target_options() {
            let listings = target::explain(&optimized, options, &shown).into_par_iter();
            shown.par_iter().zip(listings.map(stages::native)).map(late).collect()
        } else {
            let listings = bytecode::explain(&optimized, &shown).into_par_iter();
            shown.par_iter().zip(listings.map(stages::bytecode)).map(late).collect()
        };

        let functions = lineage::own(&ssa).map(|id| &ssa.functions[id]);
        let functions = functions.chain(shown.iter().map(|&id| &optimized.functions[id]));
        let index = json!({
            "flags": flags(self.options()),
            "files": files(self.sources(), functions),
            "procedures": procedures.iter().map(summary).collect::<Value>(),
            "functions": shown.iter().map(|&id| after.name(id)).collect::<Value>(),
        });
        Ok(html::page(&html::embed(&index), &early, &late))
    }
}

/// The flags that shaped the code.
fn flags(Options { optimize, target, registers, .. }: Options) -> String {
    let registers = registers.map(|count| format!(" --registers {count}"));
    format!("-O{} --target {target}{}", u8::from(optimize), registers.unwrap_or_default())
}

/// The main file, and the others that `functions` have code from.
fn files<'a>(sources: &Sources, functions: impl Iterator<Item = &'a Function>) -> Value {
    let spans = functions.flat_map(|function| lineage::spans(function).chain([function.span]));
    let mut files = BTreeMap::from([(0, sources.main())]);
    files.extend(spans.map(|span| sources.file(span)).map(|file| (file.start, file)));
    let files = files.values();
    files
        .map(|file| json!({ "name": *file.name, "start": file.start, "text": file.text }))
        .collect()
}

fn summary(procedure: &Procedure) -> Value {
    json!({
        "name": *procedure.name,
        "span": stages::span(procedure.span),
        "versions": procedure.versions,
        "hosts": procedure.hosts,
        "users": procedure.users,
    })
}
