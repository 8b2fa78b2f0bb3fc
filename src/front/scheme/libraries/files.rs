//! The other files of a program: those that it includes, and those of its libraries.

use std::fs;
use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};

use exprsc_ir::Span;

use crate::diagnostic::Diagnostic;
use crate::front::scheme::Expander;
use crate::front::scheme::report::FUEL_PER_BYTE;
use crate::hash::{Map, Set};
use crate::limits::MAX_SOURCE_BYTES;
use crate::reader::{self, Item, Notation, Shape};
use crate::source;

#[derive(Default)]
pub(in crate::front::scheme) struct Files {
    /// That of the main file, and then those given with `-I`.
    folders: Vec<PathBuf>,
    /// The files that have been read, by where each starts among the sources.
    origins: Map<u32, Origin>,
    /// Those of them that `load` asked for.
    loaded: Set<u32>,
    bytes: usize,
}

struct Origin {
    path: PathBuf,
    /// The same by whatever path the file is reached.
    identity: PathBuf,
    /// The start of the file that asked for it.
    parent: u32,
}

impl Files {
    pub(in crate::front::scheme) fn new(folders: &[PathBuf]) -> Files {
        Files { folders: folders.to_vec(), ..Files::default() }
    }

    /// The file of the library whose name has these `parts`.
    pub(super) fn library(&self, parts: &[String]) -> Option<PathBuf> {
        let relative = parts.join("/") + ".sld";
        self.folders.iter().map(|folder| folder.join(&relative)).find(|path| path.is_file())
    }

    /// The file that the one at `start` means by `name`: beside itself, or else as for a library.
    fn included(&self, name: &str, start: u32) -> Option<PathBuf> {
        let beside = self.origins.get(&start).and_then(|origin| origin.path.parent());
        let folders = beside.into_iter().chain(self.folders.iter().map(PathBuf::as_path));
        folders.map(|folder| folder.join(name)).find(|path| path.exists())
    }

    /// Whether the file at `start` came into the program by `load`.
    pub(super) fn is_loaded(&self, start: u32) -> bool {
        self.loaded.contains(&start)
    }

    /// The text of a file that the one at `parent` asks for.
    fn load(&mut self, path: &Path, parent: u32) -> io::Result<(String, Origin)> {
        let (identity, metadata) = (path.canonicalize()?, fs::metadata(path)?);
        let mut ancestors =
            std::iter::successors(self.origins.get(&parent), |it| self.origins.get(&it.parent));
        self.bytes = self.bytes.saturating_add(metadata.len() as usize);
        let refusal = if !metadata.is_file() {
            "it is not a regular file".into()
        } else if ancestors.any(|ancestor| ancestor.identity == identity) {
            "it includes itself".into()
        } else if self.bytes > MAX_SOURCE_BYTES {
            format!("the program's other files pass the limit of {} MB", MAX_SOURCE_BYTES >> 20)
        } else {
            return Ok((
                source::decode(fs::read(path)?),
                Origin { path: path.into(), identity, parent },
            ));
        };
        Err(io::Error::other(refusal))
    }
}

impl Expander {
    pub(in crate::front::scheme) fn include(
        &mut self,
        names: &[Item],
        _: Span,
    ) -> Option<Vec<Item>> {
        self.include_all(names, false)
    }

    pub(in crate::front::scheme) fn include_folded(
        &mut self,
        names: &[Item],
        _: Span,
    ) -> Option<Vec<Item>> {
        self.include_all(names, true)
    }

    /// The file that `load` means by these `operands`, if they name one that exists. It is sought
    /// as for `include` and then in the current folder, and its extension may be left off.
    pub(super) fn loaded_file(&self, operands: &[Item]) -> Option<PathBuf> {
        let &[Item { shape: Shape::String(name), span }] = operands else { return None };
        let (name, start) = (&self.syntax.texts[name], self.sources.file(span).start);
        let is_allowed = !self.files.folders.is_empty();
        ["", ".scm", ".ss"].into_iter().filter(|_| is_allowed).find_map(|extension| {
            let name = format!("{name}{extension}");
            self.files
                .included(&name, start)
                .into_iter()
                .chain([name.into()])
                .find(|it| it.is_file())
        })
    }

    pub(super) fn load(&mut self, operands: &[Item], span: Span) -> Option<Vec<Item>> {
        let items = self.read_file(&self.loaded_file(operands)?, false, span);
        self.libraries.is_incomplete |= items.is_none();
        let items = items.unwrap_or_default();
        self.files.loaded.extend(items.first().map(|item| self.sources.file(item.span).start));
        Some(self.register_libraries(items))
    }

    fn include_all(&mut self, names: &[Item], fold_case: bool) -> Option<Vec<Item>> {
        let mut forms = Vec::new();
        for &Item { shape, span } in names {
            let Shape::String(name) = shape else { return None };
            let name = &self.syntax.texts[name];
            let items = match self.files.included(name, self.sources.file(span).start) {
                Some(path) => self.read_file(&path, fold_case, span),
                None => {
                    let error = Diagnostic::error(span, format!("there is no file {name:?}"));
                    self.report(
                        error
                            .hint("it is sought beside this file, beside the program and under -I"),
                    );
                    None
                }
            };
            self.libraries.is_incomplete |= items.is_none();
            forms.extend(items.into_iter().flatten());
        }
        Some(forms)
    }

    /// The forms of the file that the text at `span` asks for.
    pub(super) fn read_file(
        &mut self,
        path: &Path,
        fold_case: bool,
        span: Span,
    ) -> Option<Vec<Item>> {
        let (text, origin) = match self.files.load(path, self.sources.file(span).start) {
            Ok(loaded) => loaded,
            Err(error) => {
                self.error(span, format!("cannot read {}: {error}", path.display()));
                return None;
            }
        };
        let length = text.len();
        let start = self.sources.add(&path.display().to_string(), text).start;
        self.files.origins.insert(start, origin);
        self.fuel += FUEL_PER_BYTE * length;
        self.read_part(start, 0..length, fold_case)
    }

    /// The forms in this `part` of the file that begins at `start`.
    pub(super) fn read_part(
        &mut self,
        start: u32,
        part: Range<usize>,
        fold_case: bool,
    ) -> Option<Vec<Item>> {
        let Expander { sources, syntax, diagnostics, .. } = self;
        let file = sources.file(Span { start, end: start });
        reader::read(file, part, Notation::Scheme { fold_case }, sources, syntax, diagnostics)
    }
}
