//! The other files of a program: those that it includes, and those of its libraries.

use alloc::rc::Rc;
use core::ops::Range;

use exprsc_base::Span;

use crate::diagnostic::Diagnostic;
use crate::expander::reporter::FUEL_PER_BYTE;
use crate::expander::{Expander, FileId, Host, Search, libraries};
use crate::hash::{Map, Set};
use crate::limits::MAX_SOURCE_BYTES;
use crate::prelude::*;
use crate::reader::{self, Item, Notation, Shape};
use crate::source;

pub(in crate::expander) struct Files {
    pub(in crate::expander) host: Rc<dyn Host>,
    /// The files that have been read, by where each starts among the sources.
    origins: Map<u32, Origin>,
    /// Those of them that `load` asked for.
    loaded: Set<u32>,
    bytes: usize,
    /// The top-level forms of the user's files.
    pub(in crate::expander) forms: Vec<Item>,
}

struct Origin {
    file: FileId,
    /// The start of the file that asked for it.
    parent: u32,
}

impl Files {
    pub(in crate::expander) fn new(host: Rc<dyn Host>) -> Files {
        Files { host, origins: Map::default(), loaded: Set::default(), bytes: 0, forms: Vec::new() }
    }

    /// Starts the count of bytes again, as each request to evaluate does.
    pub(in crate::expander) fn begin_anew(&mut self) {
        (self.bytes, self.forms) = (0, Vec::new());
    }

    /// The file of the library whose name has these `parts`. Other systems' extensions will do.
    pub(super) fn library(&self, parts: &[String]) -> Option<FileId> {
        let find = |extension| self.host.find(&(parts.join("/") + extension), Search::Library);
        let defines_one = |file: &FileId| {
            let bytes = self.host.read(*file, MAX_SOURCE_BYTES).unwrap_or_default();
            source::decode(bytes).contains("(define-library")
        };
        find(".sld").or_else(|| [".sls", ".scm"].into_iter().filter_map(find).find(defines_one))
    }

    /// The file that begins at `start`, unless that is the main one.
    fn at(&self, start: u32) -> Option<FileId> {
        self.origins.get(&start).map(|origin| origin.file)
    }

    /// Whether the file at `start` came into the program by `load`.
    pub(super) fn is_loaded(&self, start: u32) -> bool {
        self.loaded.contains(&start)
    }

    /// The text of a file that the one at `parent` asks for.
    fn text(&mut self, file: FileId, parent: u32) -> Result<String, String> {
        let mut ancestors =
            core::iter::successors(self.origins.get(&parent), |it| self.origins.get(&it.parent));
        if ancestors.any(|ancestor| self.host.is_same(ancestor.file, file)) {
            return Err("it includes itself".into());
        }
        let bytes = self.host.read(file, MAX_SOURCE_BYTES.saturating_sub(self.bytes))?;
        self.bytes += bytes.len();
        if self.bytes > MAX_SOURCE_BYTES {
            let limit = MAX_SOURCE_BYTES >> 20;
            return Err(format!("the program's other files pass the limit of {limit} MB"));
        }
        Ok(source::decode(bytes))
    }
}

pub(in crate::expander) fn include(
    expander: &mut Expander,
    names: &[Item],
    _: Span,
) -> Option<Vec<Item>> {
    include_all(expander, names, false)
}

pub(in crate::expander) fn include_folded(
    expander: &mut Expander,
    names: &[Item],
    _: Span,
) -> Option<Vec<Item>> {
    include_all(expander, names, true)
}

/// The file that `load` means by these `operands`, if they name one that exists. Its extension may
/// be left off, and its slashes may be those of Windows.
pub(in crate::expander) fn loaded_file(expander: &Expander, operands: &[Item]) -> Option<FileId> {
    let &[Item { shape: Shape::String(name), span }] = operands else { return None };
    let search = Search::Loaded(expander.files.at(expander.sources.file(span).start));
    let name = &expander.syntax.texts[name];
    let find = |name: String| {
        let find = |extension| expander.files.host.find(&format!("{name}{extension}"), search);
        ["", ".scm", ".ss"].into_iter().find_map(find)
    };
    [name.to_string(), name.replace('\\', "/")].into_iter().find_map(find)
}

pub(in crate::expander) fn load(
    expander: &mut Expander,
    operands: &[Item],
    span: Span,
) -> Option<Vec<Item>> {
    let items = read_file(expander, loaded_file(expander, operands)?, false, span);
    expander.libraries.is_incomplete |= items.is_none();
    let items = items.unwrap_or_default();
    expander.files.loaded.extend(items.first().map(|item| expander.sources.file(item.span).start));
    Some(libraries::register_libraries(expander, items))
}

fn include_all(expander: &mut Expander, names: &[Item], fold_case: bool) -> Option<Vec<Item>> {
    let mut forms = Vec::new();
    for &Item { shape, span } in names {
        let Shape::String(name) = shape else { return None };
        let name = &expander.syntax.texts[name];
        let search = Search::Included(expander.files.at(expander.sources.file(span).start));
        let items = match expander.files.host.find(name, search) {
            Some(file) => read_file(expander, file, fold_case, span),
            None => {
                let error = Diagnostic::error(span, format!("there is no file {name:?}"));
                expander.reporter.report(
                    error.hint("it is sought beside this file, beside the program and under -I"),
                );
                None
            }
        };
        expander.libraries.is_incomplete |= items.is_none();
        forms.extend(items.into_iter().flatten());
    }
    Some(forms)
}

/// The forms of the file that the text at `span` asks for.
pub(in crate::expander) fn read_file(
    expander: &mut Expander,
    file: FileId,
    fold_case: bool,
    span: Span,
) -> Option<Vec<Item>> {
    let (name, parent) = (expander.files.host.name(file), expander.sources.file(span).start);
    let refuse = |why| expander.reporter.error(span, format!("cannot read {name}: {why}"));
    let text = expander.files.text(file, parent).map_err(refuse).ok()?;
    let length = text.len();
    let start = expander.sources.add(&name, text).start;
    expander.files.origins.insert(start, Origin { file, parent });
    expander.reporter.fuel += FUEL_PER_BYTE * length;
    let items = read_part(expander, start, 0..length, fold_case || expander.settings.folds_case)?;
    expander.files.forms.extend(&items);
    Some(items)
}

/// The forms in this `part` of the file that begins at `start`.
pub(in crate::expander) fn read_part(
    expander: &mut Expander,
    start: u32,
    part: Range<usize>,
    fold_case: bool,
) -> Option<Vec<Item>> {
    let Expander { sources, syntax, reporter, .. } = expander;
    let file = sources.file(Span { start, end: start });
    reader::read(
        file,
        part,
        Notation::Scheme { fold_case },
        sources,
        syntax,
        &mut reporter.diagnostics,
    )
}
