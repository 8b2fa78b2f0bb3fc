//! Runs the transformers of procedural macros while a program is compiled.
//!
//! Scheme's evaluator, with the built-in procedures that they need, is compiled to bytecode with no
//! optimisation, and run on a thread of its own. The services that reach outside the machine are
//! left out of it, so a transformer can only compute.

use std::cell::Cell;
use std::rc::Rc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use exprsc_runtime::service::{Effects, Service};
use exprsc_runtime::settings::Settings;
use exprsc_syntax::expander::{self, Channel, Expander};
use exprsc_syntax::tree::PrimitiveId;

use super::Disk;
use crate::core::primitive::{self, Action, ForeignAction};
use crate::core::{self, Dialect, Program};
use crate::options::Options;
use crate::source::Sources;
use crate::{bytecode, closure, lower};

const MEMORY_MEGABYTES: usize = 512;
/// The evaluator counts its own calls. This is for a single built-in procedure that never returns.
const PATIENCE: Duration = Duration::from_secs(20);

/// The services that change something, but only within the machine.
#[rustfmt::skip]
const CONTAINED: &[&str] = &[
    "ask-expander", "collect-garbage", "forget-callers", "keep-alive", "mark-symbols!", "place!",
    "random-below!", "random-stir!", "uniform-set!",
];

pub(super) fn limits() -> String {
    let seconds = PATIENCE.as_secs();
    format!("it took more than {MEMORY_MEGABYTES} MB of memory, or more than {seconds} seconds")
}

pub(super) struct Evaluator {
    requests: Sender<Vec<u8>>,
    answers: Receiver<Vec<u8>>,
    /// None if it has been given up on.
    thread: Cell<Option<JoinHandle<()>>>,
}

impl Evaluator {
    pub(super) fn start(built_ins: &[(String, String)]) -> Evaluator {
        let file = compile(built_ins);
        let ((requests, inbox), (outbox, answers)) = (channel::<Vec<u8>>(), channel());
        let thread = thread::spawn(move || {
            let program = exprsc_bytecode::Program::load(&file).expect("it was just compiled");
            let (heap, stack) = (MEMORY_MEGABYTES << 20, MEMORY_MEGABYTES << 18);
            let settings = Settings { stack, heap, stress: false, statistics: false };
            exprsc_bytecode::run_as_guest(program, settings, move |answer| {
                let _ = outbox.send(answer.to_vec());
                inbox.recv().unwrap_or_else(|_| expander::FAREWELL.to_vec())
            });
        });
        // Its first word says only that it is ready.
        let _ = answers.recv();
        Evaluator { requests, answers, thread: Some(thread).into() }
    }
}

impl Channel for Evaluator {
    fn exchange(&self, message: Vec<u8>) -> Vec<u8> {
        let _ = self.requests.send(message);
        self.answers.recv_timeout(PATIENCE).unwrap_or_else(|_| {
            self.thread.take();
            Vec::new()
        })
    }
}

impl Drop for Evaluator {
    /// Its heap must be gone before another machine looks for room.
    fn drop(&mut self) {
        self.requests = channel().0;
        let _ = self.thread.take().map(JoinHandle::join);
    }
}

fn compile(built_ins: &[(String, String)]) -> Vec<u8> {
    let primitives = primitive::all_of_scheme();
    let is_refused = |&it: &usize| match primitives[it].action {
        Action::Serve(service) => reaches_outside(service),
        Action::Foreign(action) => action != ForeignAction::SizeOf,
        _ => false,
    };
    let refused = (0..primitives.len()).filter(is_refused).map(PrimitiveId::new).collect();
    let settings = expander::Settings { refused, ..super::settings(Options::default()) };
    let mut sources = Sources::default();
    sources.add("transformer", String::new());
    let mut expander = Expander::new(settings, Rc::new(Disk::default()), sources);
    let body = expander.evaluator(built_ins);
    let expansion = expander.finish();
    let (sources, diagnostics) = (expansion.sources, expansion.diagnostics);
    debug_assert!(!diagnostics.has_errors(), "{}", diagnostics.render(&sources, false));

    let tree = expansion.tree.with_primitives(|id| &primitives[id.index()]);
    let mut program = Program { tree, body, dialect: Dialect::Scheme, aliases: Vec::new() };
    core::simplify(&mut program, false);
    let graph = lower::lower(&closure::convert(program), &sources, lower::Naming::None);
    bytecode::generate(&graph, &sources).to_file()
}

fn reaches_outside(service: Service) -> bool {
    service.effects() == Effects::Writes && !CONTAINED.contains(&service.name())
        || matches!(service, Service::Argument | Service::EnvironmentEntry)
}
