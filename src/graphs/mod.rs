//! The two Graphviz dumps, and the choice of what to draw of a function too large to read whole.
//!
//! | file        | job                                                              |
//! |-------------|------------------------------------------------------------------|
//! | `flow`      | chooses the blocks of a control-flow graph, for `exprsc_ir::dot` |
//! | `spills`    | says in words which variables were spilled, and why              |
//! | `nodes`     | chooses the nodes of a conflict graph                            |
//! | `conflicts` | draws those, as `labels` words them and `placement` puts them    |

mod conflicts;
mod flow;
mod labels;
mod nodes;
mod placement;
mod spills;

use exprsc_ir::analysis::{Dominators, LoopId, Loops, Predecessors, cold_blocks};
use exprsc_ir::text::ValueNames;
use exprsc_ir::{Block, BlockId, Function, FunctionId, Program, Span, Value, dot};
use exprsc_regalloc::Variable;
use index_vec::IndexVec;

use crate::authorship;
use crate::diagnostic::{nearest, quoted};
use crate::error::Error;
use crate::listing::Listing;
use crate::options::Selection;
use crate::source::Sources;
pub(crate) use flow::outline;
pub(crate) use nodes::busiest_first;
pub(crate) use spills::reasons;

/// A picture with more nodes than this is too large to read.
const MANY_NODES: usize = 300;
/// How many loops or functions a hint names.
const MOST_HINTS: usize = 6;
/// The columns of a caption, and of source that is quoted.
const COLUMNS: usize = 76;
const QUOTE_COLUMNS: usize = 48;

/// An optimised program, and where it came from.
#[derive(Clone, Copy)]
pub(crate) struct Scene<'a> {
    pub program: &'a Program,
    pub sources: &'a Sources,
}

/// A function, and the part of it that was asked for.
pub(crate) struct Subject<'a> {
    pub id: FunctionId,
    pub function: &'a Function,
    pub loops: Loops,
    cold: IndexVec<BlockId, bool>,
    names: ValueNames,
    scene: Scene<'a>,
    selection: &'a Selection,
    /// The loop that was asked for.
    within: Option<LoopId>,
}

/// A graph in DOT, and how many nodes it has of each function.
pub(crate) struct Picture {
    pub text: String,
    sizes: Vec<(usize, FunctionId)>,
}

impl<'a> Scene<'a> {
    pub fn subject(self, id: FunctionId, selection: &'a Selection) -> Subject<'a> {
        let function = &self.program.functions[id];
        let predecessors = Predecessors::new(function);
        let loops = Loops::new(function, &predecessors, &Dominators::new(function, &predecessors));
        let is_asked = |header| selection.in_loop.as_ref() == Some(&label(header));
        let within = loops.loops.position(|it| is_asked(it.header));
        let (cold, names) = (cold_blocks(function), ValueNames::new(function));
        Subject { id, function, loops, cold, names, scene: self, selection, within }
    }

    /// Those of `functions` that have the loop and the variable of `selection`.
    pub fn subjects(
        self,
        functions: &[FunctionId],
        selection: &'a Selection,
    ) -> Result<Vec<Subject<'a>>, Error> {
        let mut subjects: Vec<_> =
            functions.iter().map(|&id| self.subject(id, selection)).collect();
        if let Some(name) = &selection.in_loop {
            if subjects.iter().all(|subject| subject.within.is_none()) {
                return Err(no_loop(name, &subjects));
            }
            subjects.retain(|subject| subject.within.is_some());
        }
        if let Some(name) = &selection.variable {
            if subjects.iter().all(|subject| subject.asked_values().is_empty()) {
                return Err(no_variable(name, &subjects));
            }
            subjects.retain(|subject| !subject.asked_values().is_empty());
        }
        Ok(subjects)
    }

    pub fn flow(self, subjects: &[Subject]) -> Picture {
        let excerpts: Vec<_> = subjects.iter().map(flow::excerpt).collect();
        let quote = |span| {
            let text = authorship::quote(self.sources, span, QUOTE_COLUMNS)?;
            Some([authorship::place(self.sources, span)?, text])
        };
        let sizes = excerpts.iter().map(|it| (flow::count(&it.boxes), it.function)).collect();
        Picture { text: dot::excerpts(self.program, &excerpts, &quote), sizes }
    }

    pub fn conflicts(self, subjects: &[Subject], listings: &[Listing]) -> Picture {
        let views: Vec<_> = subjects.iter().zip(listings).map(nodes::View::new).collect();
        let sizes = views.iter().map(|it| (it.graph.node_count(), it.subject.id)).collect();
        Picture { text: conflicts::draw(&views), sizes }
    }
}

impl Picture {
    /// How to ask for less, if it is too large.
    pub fn advice(&self, program: &Program) -> Option<String> {
        let total: usize = self.sizes.iter().map(|(size, _)| size).sum();
        let (_, largest) = self.sizes.iter().max().filter(|_| total > MANY_NODES)?;
        let name = &program.functions[*largest].name;
        let flags = match self.sizes.iter().all(|&(_, id)| program.functions[id].name == *name) {
            true => "`--loop BLOCK` or `--variable NAME` draws a part".into(),
            false => format!("`--function NAME` draws one procedure, such as {}", quoted(name)),
        };
        Some(format!("this graph has {total} nodes, too many for `dot` to draw well; {flags}"))
    }
}

impl Subject<'_> {
    /// Each loop's header and its place in the source, outer loops first.
    pub fn loop_headers(&self) -> Vec<(LoopId, Span)> {
        let span = |block: &Block| block.instructions.first().map_or(block.span, |it| it.span);
        let mut loops: Vec<_> = self.loops.loops.iter_enumerated().collect();
        loops.sort_by_key(|(_, it)| (self.cold[it.header], it.header));
        loops.iter().map(|&(id, it)| (id, span(&self.function.blocks[it.header]))).collect()
    }

    /// Whether the source has a name for the value that `variable` is in the back end.
    fn is_named(&self, variable: Variable) -> bool {
        let is_temporary = |name: &str| name.strip_prefix('v').is_some_and(is_number);
        self.names.get(Value::new(variable.index())).is_some_and(|name| !is_temporary(name))
    }

    fn is_in_asked_loop(&self, block: BlockId) -> bool {
        self.within.is_none_or(|id| self.loops.contains(id, block))
    }

    /// The values with the name that was asked for: `row` means `row.2` too.
    fn asked_values(&self) -> Vec<Value> {
        let Some(asked) = self.selection.variable.as_deref() else { return Vec::new() };
        let is_asked = |name: &str| name == asked || stem(name) == asked;
        self.function
            .values
            .indices()
            .filter(|&it| self.names.get(it).is_some_and(is_asked))
            .collect()
    }

    /// The loops that `--loop` could name, such as `b1 (line 4)`.
    fn loop_hints(&self) -> impl Iterator<Item = String> {
        self.loop_headers().into_iter().map(|(id, span)| {
            let header = label(self.loops.loops[id].header);
            match authorship::place(self.scene.sources, span) {
                Some(place) => format!("{header} ({place})"),
                None => header,
            }
        })
    }

    /// Says what part is drawn and, if some of that had to be left out, how to see the rest.
    fn caption(&self, drawn: String, is_cut: bool) -> Vec<String> {
        let Selection { variable, in_loop, .. } = self.selection;
        let parts = [
            authorship::place(self.scene.sources, self.function.span),
            in_loop.as_ref().map(|header| format!("the loop at {header}")),
            variable.as_ref().map(|name| format!("around {name}")),
            Some(drawn),
        ];
        let mut lines = fill(&Vec::from_iter(parts.into_iter().flatten()).join(" · "));
        if is_cut {
            let loops = hints(self.loop_hints().map(|hint| hint.replace(' ', "\u{a0}")))
                .map(|loops| format!(", --loop {loops}"));
            lines.extend(fill(&format!(
                "More: --whole, --variable NAME{}",
                loops.unwrap_or_default()
            )));
        }
        lines
    }
}

fn label(block: BlockId) -> String {
    format!("b{}", block.index())
}

/// A value's name without its number and its bars.
fn stem(name: &str) -> &str {
    let numbered = name.rsplit_once('.').filter(|(_, number)| is_number(number));
    numbered.map_or(name, |(stem, _)| stem).trim_matches('|')
}

fn is_number(text: &str) -> bool {
    text.parse::<u32>().is_ok()
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn hints(all: impl Iterator<Item = String>) -> Option<String> {
    let mut hints: Vec<_> = all.take(MOST_HINTS + 1).collect();
    hints.iter_mut().skip(MOST_HINTS).for_each(|more| *more = "…".into());
    (!hints.is_empty()).then(|| hints.join(", "))
}

/// Breaks text into lines at its spaces.
fn fill(text: &str) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if line.chars().count() + word.chars().count() < COLUMNS => {
                line.extend([" ", word]);
            }
            _ => lines.push(word.into()),
        }
    }
    lines
}

fn no_loop(name: &str, subjects: &[Subject]) -> Error {
    let loops = subjects.iter().flat_map(|subject| {
        subject.loop_hints().map(|hint| format!("{hint} in {}", quoted(&subject.function.name)))
    });
    let others = hints(loops).map_or("there are none".into(), |loops| format!("try {loops}"));
    Error::Selection(format!("no loop begins at a block named {}; {others}", quoted(name)))
}

fn no_variable(name: &str, subjects: &[Subject]) -> Error {
    let all = subjects.iter().flat_map(|subject| {
        subject.function.values.indices().filter_map(|value| subject.names.get(value)).map(stem)
    });
    let hint = match nearest(name, all) {
        Some(nearest) => format!("did you mean `{nearest}`?"),
        None => "`dump ssa -O0` shows every name".into(),
    };
    Error::Selection(format!("no value is named {} at this stage; {hint}", quoted(name)))
}
