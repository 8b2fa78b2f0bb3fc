//! Answers the evaluator of a running program.
//!
//! | request                   | answer                                                       |
//! |---------------------------|--------------------------------------------------------------|
//! | the image                 | `(done #t)`                                                  |
//! | `(search folder ...)`     | `(done #t)`, and libraries are then sought there too         |
//! | `(environment set ...)`   | `(code ...)`, which runs the libraries that they import      |
//! | `(expand scope form)`     | `(code ...)`                                                 |
//! | `(open path)`             | `(done file)`                                                |
//! | `(next scope file)`       | `(code ...)` for its next form, or `(done #f)` at its end    |
//! | `(names scope)`           | `(done (name ...))`                                          |
//!
//! Any may be answered by `(error message)`, and before that by the questions of `remote` and of
//! `procedural`. A scope
//! is the number of a module, or the negative of one that no definition may change. The whole of
//! `(code scope lasts? (name ...) code)` is the scope to use from now on, whether the expander
//! still refers to the objects of the request, the names of new cells, and what to run.
//!
//! A form that defines nothing leaves nothing behind, so a loop of `eval` takes constant space. One
//! that is refused changes the meaning of no name.

use alloc::rc::Rc;
use core::mem::take;

use exprsc_base::Span;

use super::code::{self, Cells};
use super::image;
use super::remote::{Channel, Remote};
use crate::expander::builder::Builder;
use crate::expander::entries::Body;
use crate::expander::libraries::{self, files, import};
use crate::expander::names::{Environment, Module};
use crate::expander::reporter::{FUEL_PER_BYTE, Reporter};
use crate::expander::{Expander, Settings, program};
use crate::hash::Map;
use crate::prelude::*;
use crate::reader::{self, Item, Shape};
use crate::source::Sources;
use crate::wire::{Reader, Writer};

/// Answers the `image` and each request after it, for ever. Expansion may use so many bytes of
/// stack.
pub fn serve(image: &[u8], channel: Rc<dyn Channel>, stack: usize) -> ! {
    let mut session =
        Session::new(image, channel.clone(), stack).expect("the compiler wrote the image");
    let mut answer = done(|out| out.boolean(true));
    loop {
        let interruption = session.expander.procedural.evaluator.interruption.take();
        let request = interruption.unwrap_or_else(|| channel.exchange(answer));
        answer = session.answer(&request).expect("the evaluator wrote the request");
    }
}

struct Session {
    expander: Expander,
    remote: Rc<Remote>,
    /// The scope of each list of import sets, as it is sent.
    environments: Map<Vec<u8>, Module>,
    /// What is left of each file that is being loaded, from its end.
    files: Map<usize, Vec<Item>>,
    opened: usize,
    stack: usize,
}

/// How large the expander's tables were before a request.
struct Marks {
    syntax: reader::Marks,
    modules: usize,
    variables: usize,
    macros: usize,
    libraries: usize,
    /// What counts the things that later forms may refer to.
    lasting: [usize; 6],
}

impl Session {
    fn new(image: &[u8], channel: Rc<dyn Channel>, stack: usize) -> Option<Session> {
        let (remote, mut sources) = (Rc::new(Remote::new(channel.clone())), Sources::default());
        sources.add("", String::new());
        let mut expander = Expander::new(Settings::default(), remote.clone(), sources);
        let image = Reader::read(image, Span::default(), &mut expander.syntax)?;
        expander.procedural.evaluator.channel = Some(channel);
        expander.builder.is_evaluated = true;
        expander.cells = Cells::new(image::restore(&mut expander, image)?);
        let (environments, files) = Default::default();
        Some(Session { expander, remote, environments, files, opened: 0, stack })
    }

    fn answer(&mut self, request: &[u8]) -> Option<Vec<u8>> {
        if let Some(&module) = self.environments.get(request) {
            let mut out = Writer::default();
            out.form("code", 4)
                .integer(-(module.index() as i64))
                .boolean(false)
                .list(0)
                .form("begin", 0);
            return Some(out.finish());
        }
        let (marks, expander) = (self.marks(), &mut self.expander);
        expander.reporter = Reporter::with_stack(self.stack, FUEL_PER_BYTE * request.len());
        expander.libraries.is_incomplete = false;
        expander.files.begin_anew();
        let item = Reader::read(request, Span::default(), &mut expander.syntax)?;
        let (keyword, operands) = expander.syntax.form(item)?;
        let (keyword, operands) = (keyword.to_owned(), operands.to_vec());
        Some(match (&*keyword, &operands[..]) {
            ("search", _) => {
                let folders = operands.iter().map(|&it| expander.syntax.string(it).map(Into::into));
                *self.remote.folders.borrow_mut() = folders.collect::<Option<_>>()?;
                done(|out| out.boolean(true))
            }
            ("environment", _) => self.environment(request, &operands, &marks),
            ("expand", &[scope, form]) => self.expand(scope, form, &marks)?,
            ("open", &[path]) => {
                let file = self.remote.file(expander.syntax.string(path)?);
                self.open(file)
            }
            ("next", &[scope, file]) => {
                let file = expander.syntax.index(file)?;
                match self.files.get_mut(&file).and_then(Vec::pop) {
                    Some(form) => self.expand(scope, form, &marks)?,
                    None => done(|out| out.boolean(self.files.remove(&file).is_none())),
                }
            }
            ("names", &[scope]) => {
                expander.names.here = Environment::top(Module::new(expander.syntax.index(scope)?));
                let mut names: Vec<_> = expander.names.visible().collect();
                names.retain(|&symbol| !expander.syntax.is_renamed(symbol));
                done(|out| {
                    names.iter().fold(out.list(names.len()), |out, &it| {
                        out.symbol(expander.syntax.name(it))
                    })
                })
            }
            _ => refusal("a transformer cannot use `eval`, or be resumed once it has been left"),
        })
    }

    fn environment(&mut self, request: &[u8], sets: &[Item], marks: &Marks) -> Vec<u8> {
        let module = self.expander.names.add_module();
        self.enter(module);
        self.expander.reporter.refuel(Span::default());
        import::import(&mut self.expander, sets);
        if !self.expander.reporter.diagnostics.has_errors() {
            self.environments.insert(request.into(), module);
        }
        let scope = -(module.index() as i64);
        self.conclude([scope, scope], marks)
    }

    /// A scope that may not change gets a new one within it, which stays if something is defined.
    fn expand(&mut self, scope: Item, form: Item, marks: &Marks) -> Option<Vec<u8>> {
        let Shape::Integer(scope) = scope.shape else { return None };
        let scope = self.expander.syntax.integer(scope);
        let mut module = Module::new(scope.unsigned_abs() as usize);
        if scope < 0 {
            module = self.expander.names.add_module_within(module);
        }
        self.enter(module);
        let (expander, mut body) = (&mut self.expander, Body::default());
        program::scan_top_level(expander, &[form], &mut body);
        libraries::expand_declared(expander, marks.libraries);
        program::finish_top_level(expander, body);
        Some(self.conclude([scope, module.index() as i64], marks))
    }

    fn open(&mut self, file: crate::expander::FileId) -> Vec<u8> {
        let items = files::read_file(&mut self.expander, file, false, Span::default());
        self.refusal().unwrap_or_else(|| {
            self.opened += 1;
            self.files.insert(self.opened, items.into_iter().flatten().rev().collect());
            done(|out| out.index(self.opened))
        })
    }

    fn enter(&mut self, module: Module) {
        self.expander.names.here = Environment::top(module);
        self.expander.scopes.current = Some(module);
        self.expander.names.watch(module);
    }

    /// Answers with what has been expanded, and the second of the `scopes` if any of it lasts.
    fn conclude(&mut self, scopes: [i64; 2], marks: &Marks) -> Vec<u8> {
        let hoisted = take(&mut self.expander.top_level.hoisted);
        let mut definitions: Vec<_> = hoisted.into_values().collect();
        let lasts = self.marks().lasting != marks.lasting || !definitions.is_empty();
        definitions.append(&mut self.expander.top_level.definitions);
        code::check_depth(&mut self.expander, &definitions);
        let answer = self.refusal().unwrap_or_else(|| {
            let mut out = Writer::default();
            out.form("code", 4).integer(scopes[usize::from(lasts)]).boolean(lasts);
            code::write(&mut self.expander, &definitions, &mut out);
            out.finish()
        });
        if self.expander.reporter.diagnostics.has_errors() {
            self.expander.libraries.forget_from(marks.libraries);
            self.expander.names.undo();
        }
        self.tidy(Some(marks).filter(|_| !lasts));
        answer
    }

    fn refusal(&self) -> Option<Vec<u8>> {
        let message = self.expander.reporter.diagnostics.first_error(&self.expander.sources)?;
        Some(refusal(&message))
    }

    fn marks(&self) -> Marks {
        let Expander { syntax, names, builder, macros, libraries, scopes, .. } = &self.expander;
        Marks {
            syntax: syntax.marks(),
            modules: names.module_count(),
            variables: builder.tree.variables.len(),
            macros: macros.len(),
            libraries: libraries.count(),
            lasting: [
                self.expander.procedural.count,
                self.expander.procedural.identifiers.constants.members.len(),
                names.changes,
                scopes.provisional.len(),
                builder.tree.records.len(),
                libraries.count(),
            ],
        }
    }

    /// Drops the tree of the last form, and all else that it has added since `marks`.
    fn tidy(&mut self, marks: Option<&Marks>) {
        self.expander.procedural.phase.forget();
        let Expander { syntax, names, builder, macros, scopes, top_level, .. } = &mut self.expander;
        *builder = Builder::for_evaluator(builder);
        top_level.standard_uses.clear();
        top_level.shadows.clear();
        scopes.definitions.clear();
        syntax.forget_kept();
        if let Some(marks) = marks {
            syntax.truncate(&marks.syntax);
            names.truncate(marks.modules, syntax.symbol_count());
            builder.tree.variables.truncate(marks.variables);
            macros.truncate(marks.macros);
            self.expander.procedural.forget_variables_from(marks.variables);
        }
    }
}

fn refusal(message: &str) -> Vec<u8> {
    let mut out = Writer::default();
    out.form("error", 1).string(message);
    out.finish()
}

fn done(value: impl FnOnce(&mut Writer) -> &mut Writer) -> Vec<u8> {
    let mut out = Writer::default();
    value(out.form("done", 1));
    out.finish()
}
