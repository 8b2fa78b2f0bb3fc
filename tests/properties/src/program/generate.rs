//! Grows a random program from the rules in `grammar/`, whose `common.scm` explains their notation.
//!
//! The grammar leaves out what depends on the length of a type: making a `lambda` for a procedure
//! type, and calling or taking apart a variable to get at something inside it.

use super::grammar::{Grammar, Rule, Substitution, is_fragment, is_type_variable};
use super::language::Language;
use super::reference::{SCHEME_HEADER, SPACE_HEADER};
use super::syntax::{self, Syntax, atom, list};
use crate::choices::Choices;

/// For each program one of these is the odds against an expression being replaced by a failure.
const FAULT_ODDS: [Option<usize>; 4] = [None, Some(250), Some(80), Some(25)];

/// The source of a well-formed program, nearly always one that ends soon.
pub fn generate(language: Language, bytes: &[u8]) -> String {
    let mut choices = Choices::new(bytes);
    let fault_odds = *choices.pick(&FAULT_ODDS);
    let (grammar, scope) = (Grammar::of(language), Vec::new());
    let mut generator =
        Generator { language, grammar, choices, fault_odds, scope, names: 0, budget: 0 };
    syntax::print(&if language == Language::Space {
        generator.trials()
    } else {
        generator.program()
    })
}

struct Generator<'a> {
    language: Language,
    grammar: &'static Grammar,
    choices: Choices<'a>,
    fault_odds: Option<usize>,
    /// Templates that may fill a hole, with their types, innermost last.
    scope: Vec<(Syntax, Syntax)>,
    names: usize,
    /// How many more holes of this definition may be filled by something other than a leaf.
    budget: usize,
}

impl Generator<'_> {
    fn program(&mut self) -> Vec<Syntax> {
        let definitions: Vec<Syntax> = self.globals().iter().map(define).collect();
        let (results, is_bare) = (self.results().into_iter(), self.choices.one_in(4));
        let wrap = |name: &str, value: Syntax| list([atom(name), value]);
        let vector = |items: Vec<Syntax>| list([atom("vector")].into_iter().chain(items));
        match self.language {
            Language::Exprs => {
                let result = vector(results.collect());
                let result = if is_bare { result } else { wrap("scrub", result) };
                vec![list([vec![atom("module")], definitions, vec![result]].concat())]
            }
            Language::Scheme | Language::Space => {
                let attempt = |result| wrap("attempt", list([atom("lambda"), list([]), result]));
                let results =
                    if is_bare { results.collect() } else { results.map(attempt).collect() };
                let header = syntax::read(SCHEME_HEADER).expect("the brackets balance");
                [header, definitions, vec![wrap("write", wrap("scrub", vector(results)))]].concat()
            }
        }
    }

    /// Expressions that share nothing, since what the top level holds is never freed.
    fn trials(&mut self) -> Vec<Syntax> {
        let mut forms = syntax::read(SPACE_HEADER).expect("the brackets balance");
        forms.extend(self.grammar.prelude.iter().map(define));
        for _ in 0..=self.choices.below(8) {
            let depth = self.refill();
            forms.push(self.expression(&atom("%trial"), depth + 2));
        }
        forms
    }

    /// The bindings of the top level, which stay in scope.
    fn globals(&mut self) -> Vec<Syntax> {
        let mut bindings = self.grammar.prelude.clone();
        for _ in 0..=self.choices.below(5) {
            let depth = self.refill();
            if !self.choices.one_in(3) {
                bindings.extend_from_slice(self.definitions(depth).items());
                continue;
            }
            let (name, kind) = (self.fresh("global"), self.random_type(2));
            bindings.push(list([name.clone(), self.expression(&kind, depth)]));
            if self.language == Language::Scheme && self.choices.one_in(2) {
                let assignment =
                    list([atom("set!"), name.clone(), list([atom("?"), kind.clone()])]);
                self.scope.push((assignment, atom("effect")));
            }
            self.scope.push((name, kind));
        }
        bindings
    }

    /// A use of everything in scope, a few expressions more, and the trace of their effects.
    fn results(&mut self) -> Vec<Syntax> {
        let mut results = Vec::new();
        for (template, kind) in self.scope.clone() {
            let depth = self.refill();
            let used = self.expand(&template, depth - 1);
            results.push(self.observe(used, &kind));
        }
        for _ in 0..self.choices.below(3) {
            let (kind, depth) = (self.random_type(0), self.refill());
            results.push(self.expression(&kind, depth));
        }
        results.push(list(["vector-ref", "trace", "0"].map(atom)));
        results
    }

    /// Starts on a new definition, and gives the depth that it may have.
    fn refill(&mut self) -> usize {
        self.budget = 4 + self.choices.below(28);
        2 + self.choices.below(4)
    }

    /// Calls `value` for as long as it is a procedure, since those all print alike.
    fn observe(&mut self, value: Syntax, kind: &Syntax) -> Syntax {
        let ("->", [result, parameters @ ..]) = kind.form() else { return value };
        let call = self.call(value, parameters, 1);
        self.observe(call, result)
    }

    fn expression(&mut self, wanted: &Syntax, depth: usize) -> Syntax {
        let depth = if self.budget == 0 { 0 } else { depth };
        let grows = depth > 0;
        if !is_fragment(wanted) {
            if self.fault_odds.is_some_and(|odds| self.choices.one_in(odds)) {
                return self.expression(&atom("%fault"), depth);
            }
            self.budget -= usize::from(grows);
            let from_scope = if grows { self.choices.one_in(3) } else { !self.choices.one_in(6) };
            if from_scope && let Some(found) = self.variable(wanted, depth) {
                return found;
            }
        }
        let rule = self.rule(wanted, |rule| grows || rule.leaf);
        let is_procedure = wanted.form().0 == "->";
        match rule.filter(|_| !is_procedure || self.choices.one_in(3)) {
            Some(template) => self.expand(&template, depth.saturating_sub(1)),
            None => self.lambda(wanted, depth),
        }
    }

    /// The template of a rule that makes `wanted`, with its names and types filled in.
    fn rule(&mut self, wanted: &Syntax, allowed: impl Fn(&Rule) -> bool) -> Option<Syntax> {
        let rules = self.grammar.rules.iter().filter(|rule| allowed(rule));
        let fitting = rules.filter_map(|rule| Some((rule.weight, (rule, rule.making(wanted)?))));
        let (rule, mut substitution) = self.choices.weighted(fitting.collect())?;
        Some(self.substitute(&rule.template, &mut substitution))
    }

    fn substitute(&mut self, template: &Syntax, substitution: &mut Substitution) -> Syntax {
        let Some(name) = template.atom() else {
            let items = template.items().iter();
            return template.with_items(items.map(|item| self.substitute(item, substitution)));
        };
        let entry = substitution.entry(name.into());
        match name.split_at(1) {
            ("?", kind) if !kind.is_empty() => {
                list([atom("?"), self.substitute(&atom(kind), substitution)])
            }
            ("$", stem) => entry.or_insert_with(|| self.fresh(stem)).clone(),
            _ if is_type_variable(name) => entry.or_insert_with(|| self.random_type(1)).clone(),
            _ => template.clone(),
        }
    }

    fn expand(&mut self, template: &Syntax, depth: usize) -> Syntax {
        let outer = self.scope.len();
        let expanded = match template.form() {
            ("?", [wanted]) => self.expression(wanted, depth),
            ("one-of", options) => {
                let chosen = self.choices.pick(options);
                self.expand(chosen, depth)
            }
            ("with", [uses, body]) => {
                let entry = |each: &Syntax| (each.items()[0].clone(), each.items()[1].clone());
                self.scope.extend(uses.items().iter().map(entry));
                self.expand(body, depth)
            }
            ("with-definitions", [body]) => {
                list([atom("letrec"), self.definitions(depth), self.expand(body, depth)])
            }
            _ => template.with_items(template.items().iter().map(|item| self.expand(item, depth))),
        };
        self.scope.truncate(outer);
        expanded
    }

    /// The bindings of a `letrec` rule. Its body joins the scope.
    fn definitions(&mut self, depth: usize) -> Syntax {
        let kind = self.random_type(1);
        let letrec = self.rule(&kind, |rule| rule.template.form().0 == "letrec");
        let letrec = letrec.expect("some letrec rule makes every type");
        let bindings = self.expand(&letrec.items()[1], depth);
        self.scope.push((letrec.items()[2].clone(), kind));
        bindings
    }

    fn lambda(&mut self, wanted: &Syntax, depth: usize) -> Syntax {
        let ("->", [result, parameters @ ..]) = wanted.form() else {
            panic!("no leaf for {wanted}")
        };
        let names: Vec<Syntax> = parameters.iter().map(|_| self.fresh("x")).collect();
        let outer = self.scope.len();
        self.scope.extend(names.iter().cloned().zip(parameters.iter().cloned()));
        let body = self.expression(result, depth);
        self.scope.truncate(outer);
        list([atom("lambda"), list(names), body])
    }

    /// Gets `wanted` out of something in scope, the nearer the likelier.
    fn variable(&mut self, wanted: &Syntax, depth: usize) -> Option<Syntax> {
        let usable = self.scope.iter().rev().filter(|(_, kind)| holds(kind, wanted));
        let weighted = usable.zip(1..).map(|(entry, distance)| (1 + 8 / distance, entry));
        let (template, kind) = self.choices.weighted(weighted.collect())?.clone();
        // A use may have holes of its own type, which must not go on being filled by uses.
        let hidden = (depth == 0).then(|| std::mem::take(&mut self.scope));
        let value = self.expand(&template, depth.saturating_sub(1));
        let value = self.extract(value, &kind, wanted, depth.saturating_sub(1));
        self.scope.extend(hidden.into_iter().flatten());
        Some(value)
    }

    fn extract(&mut self, value: Syntax, kind: &Syntax, wanted: &Syntax, depth: usize) -> Syntax {
        let (value, part) = match kind.form() {
            _ if kind == wanted => return value,
            ("->", [result, parameters @ ..]) => (self.call(value, parameters, depth), result),
            ("pair", [car, _]) if holds(car, wanted) => (list([atom("car"), value]), car),
            ("pair", [_, cdr]) => (list([atom("cdr"), value]), cdr),
            ("node", [left, _]) if holds(left, wanted) => (list([atom("left"), value]), left),
            ("node", [_, right]) => (list([atom("right"), value]), right),
            ("box", [content]) => (list([atom("vector-ref"), value, atom(0)]), content),
            _ => return value,
        };
        self.extract(value, part, wanted, depth)
    }

    fn call(&mut self, operator: Syntax, parameters: &[Syntax], depth: usize) -> Syntax {
        let operands = parameters.iter().map(|parameter| self.expression(parameter, depth));
        list([operator].into_iter().chain(operands))
    }

    fn random_type(&mut self, depth: usize) -> Syntax {
        let is_plain = depth == 0 || !self.choices.one_in(3);
        let types = self.grammar.types.iter().filter(|kind| kind.atom().is_some() == is_plain);
        let kind = *self.choices.pick(&types.collect::<Vec<_>>());
        let (head, parts) = kind.form();
        kind.with_items(
            [atom(head)].into_iter().chain(parts.iter().map(|_| self.random_type(depth - 1))),
        )
    }

    fn fresh(&mut self, stem: &str) -> Syntax {
        self.names += 1;
        atom(format!("{stem}{}", self.names))
    }
}

fn define(binding: &Syntax) -> Syntax {
    list([&[atom("define")], binding.items()].concat())
}

/// Whether a `wanted` can be had from a `kind`, by calling it or taking it apart.
fn holds(kind: &Syntax, wanted: &Syntax) -> bool {
    match kind.form() {
        _ if kind == wanted || wanted.atom() == Some("any") => true,
        ("->", [result, ..]) => holds(result, wanted),
        (_, parts) => parts.iter().any(|part| holds(part, wanted)),
    }
}
