//! The explorer: one web page that links a program's source to every stage of its compilation.
//!
//! The page is the script and the style in `page/`, and the program as JSON; `page/data.js` gives
//! the types of that. Each procedure and each function is a document of its own, which the script
//! parses and draws only when it is chosen. So the cost of writing the page is that of the dumps,
//! and a large program opens as fast as a small one.

mod colouring;
mod history;
mod html;
mod lineage;
mod stages;
mod trees;

use std::collections::BTreeMap;

use exprsc_ir::{Function, FunctionId, text};
use rayon::prelude::*;
use serde_json::{Value, json};

use crate::authorship::{self, Authorship};
use crate::error::Error;
use crate::graphs::{Scene, Subject};
use crate::options::{Options, Selection};
use crate::pipeline::Compilation;
use crate::source::Sources;
use crate::{bytecode, target};
use history::History;
use html::Embedded;
use lineage::Procedure;
use trees::Trees;

impl Compilation {
    /// A self-contained HTML page that shows the user's procedures at every stage.
    pub fn explore(&mut self) -> Result<String, Error> {
        let closed = match self.closed() {
            Err(Error::NoTree) => None,
            closed => Some(closed?),
        };
        let ssa = self.ssa()?;
        let authorship = &Authorship::new(&ssa);
        let mut history = History::new(authorship);
        history.watch("as first built", &ssa);
        let optimized =
            self.optimize(ssa.clone(), &mut |pass, program| history.watch(pass, program));
        let shown = authorship.shown(&optimized);
        let procedures = lineage::trace(&ssa, &optimized, &shown);

        let trees = closed.as_ref().map(Trees::new);
        let (before, after) = (text::Printer::new(&ssa), text::Printer::new(&optimized));
        let early = |procedure: &Procedure| {
            let Some(id) = procedure.ssa else { return json!({}) };
            let mut document = trees.as_ref().map_or(json!({}), |trees| trees.show(id));
            document["ssa"] = stages::graph(&ssa, &before, id);
            document
        };
        let early: Vec<_> = procedures.par_iter().map(|it| html::embed(&early(it))).collect();
        let scene = Scene { program: &optimized, sources: self.sources() };
        let late = late(scene, &after, &shown, self.target_options().ok());

        let functions = authorship::own(&ssa).map(|id| &ssa.functions[id]);
        let functions = functions.chain(shown.iter().map(|&id| &optimized.functions[id]));
        let index = json!({
            "flags": flags(self.options()),
            "files": files(self.sources(), functions),
            "procedures": procedures.iter().map(|it| summary(it, &history)).collect::<Value>(),
            "passes": history.passes,
            "functions": shown.iter().map(|&id| after.name(id)).collect::<Value>(),
        });
        let histories: Vec<_> = history.documents().map(|it| html::embed(&it)).collect();
        let index = [html::embed(&index)];
        Ok(html::page([
            ("index", &index),
            ("early", &early),
            ("history", &histories),
            ("late", &late),
        ]))
    }
}

/// The stages of each function from the optimiser onwards, for a native target or else bytecode.
fn late(
    scene: Scene,
    printer: &text::Printer,
    shown: &[FunctionId],
    native: Option<target::Options>,
) -> Vec<Embedded> {
    let everything = Selection::default();
    let subjects = shown.par_iter().map(|&id| scene.subject(id, &everything));
    let finish = |subject: &Subject, mut document: Value| {
        document["optimized"] = stages::graph(scene.program, printer, subject.id);
        document["outline"] = stages::outline(subject);
        html::embed(&document)
    };
    if let Some(options) = native {
        let listings = subjects.zip(target::explain(scene.program, options, shown));
        listings.map(|(it, listing)| finish(&it, stages::native(&it, &listing))).collect()
    } else {
        let listings = subjects.zip(bytecode::explain(scene.program, shown));
        listings.map(|(it, listing)| finish(&it, stages::bytecode(listing))).collect()
    }
}

/// The flags that shaped the code.
fn flags(Options { optimize, target, registers, .. }: Options) -> String {
    let registers = registers.map(|count| format!(" --registers {count}"));
    format!("-O{} --target {target}{}", u8::from(optimize), registers.unwrap_or_default())
}

/// The main file, and the others that `functions` have code from.
fn files<'a>(sources: &Sources, functions: impl Iterator<Item = &'a Function>) -> Value {
    let spans = functions.flat_map(|function| authorship::spans(function).chain([function.span]));
    let mut files = BTreeMap::from([(0, sources.main())]);
    files.extend(spans.map(|span| sources.file(span)).map(|file| (file.start, file)));
    let files = files.values();
    files
        .map(|file| json!({ "name": *file.name, "start": file.start, "text": file.text }))
        .collect()
}

fn summary(procedure: &Procedure, history: &History) -> Value {
    json!({
        "name": *procedure.name,
        "span": stages::span(procedure.span),
        "versions": procedure.versions,
        "hosts": procedure.hosts,
        "users": procedure.users,
        "history": history.number(&procedure.name, procedure.span),
    })
}
