//! What Exprs and Values have in common: the shape of a module, of bindings and of parameters.
//!
//! Every method reports what is wrong and returns something to carry on with. A tree built after
//! an error is never used, so a placeholder stands for whatever could not be translated.

use exprsc_ir::{Constant, Span};

use super::scope::{Level, Scope};
use crate::core::primitive::{self, Primitive};
use crate::core::{Expression, Form, Tree, Variable};
use crate::diagnostic::{Diagnostic, Diagnostics, nearest, quoted};
use crate::reader::{Item, Shape, Symbol, Syntax};

/// The state of a front end, as it turns syntax into a tree.
pub(super) struct Translator<'a> {
    pub(super) syntax: &'a Syntax,
    pub(super) tree: Tree,
    pub(super) scope: Scope,
    diagnostics: &'a mut Diagnostics,
}

/// A `define` form, and what follows its keyword.
pub(super) type Definition<'a> = (Span, &'a [Item]);

impl<'a> Translator<'a> {
    pub(super) fn new(syntax: &'a Syntax, diagnostics: &'a mut Diagnostics) -> Translator<'a> {
        let scope = Scope::new(syntax.symbol_count());
        Translator { syntax, tree: Tree::default(), scope, diagnostics }
    }

    /// Reports `error`, and gives a placeholder.
    pub(super) fn reject(&mut self, error: Diagnostic) -> Expression {
        self.diagnostics.report(error);
        self.placeholder()
    }

    /// Rejects a form that does not follow `pattern`.
    pub(super) fn malformed(&mut self, span: Span, keyword: &str, pattern: &str) -> Expression {
        let error = Diagnostic::error(span, format!("this `{keyword}` is malformed"));
        self.reject(error.hint(format!("write `{pattern}`")))
    }

    /// Rejects `item` for not being `wanted`, unless the reader has rejected it already.
    pub(super) fn expected(&mut self, item: Item, wanted: &str) -> Expression {
        match item.shape {
            Shape::Invalid => self.placeholder(),
            _ => self.reject(Diagnostic::error(item.span, format!("expected {wanted}"))),
        }
    }

    pub(super) fn placeholder(&mut self) -> Expression {
        self.constant(Constant::Void, Span::default())
    }

    pub(super) fn constant(&mut self, constant: Constant, span: Span) -> Expression {
        self.tree.add(Form::Constant(constant), span)
    }

    /// A call of the primitive `name` in `table`, whatever that name means in the program.
    pub(super) fn primitive_call(
        &mut self,
        table: &'static [Primitive],
        name: &str,
        operands: Vec<Expression>,
        span: Span,
    ) -> Expression {
        let primitive = primitive::find(table, name).expect("the table has this primitive");
        let operator = self.tree.add(Form::Primitive(primitive), span);
        self.tree.add(Form::Call(operator, operands), span)
    }

    /// The definitions of a module, and its expressions, of which there should be one, at the end.
    pub(super) fn module(
        &mut self,
        span: Span,
        items: &[Item],
    ) -> (Vec<Definition<'a>>, Vec<Item>) {
        let (mut definitions, mut expressions) = (Vec::new(), Vec::<Item>::new());
        for &item in items {
            match self.syntax.after("define", item) {
                Some(parts) => definitions.push((item.span, parts)),
                None => expressions.push(item),
            }
        }
        let hint = "a module is any number of definitions, then one expression: its result";
        if expressions.is_empty() {
            self.reject(Diagnostic::error(span, "this module has no result").hint(hint));
        }
        let last = items.last().map(|item| item.span);
        let is_early =
            |item: &&Item| Some(item.span) != last && !matches!(item.shape, Shape::Invalid);
        for early in expressions.iter().filter(is_early) {
            let message = "this expression is not the last item of the module";
            self.reject(Diagnostic::error(early.span, message).hint(hint));
        }
        (definitions, expressions)
    }

    /// The names and initialisers in `([name initialiser] ...)`.
    pub(super) fn bindings(&mut self, items: &[Item]) -> Vec<(Item, Item)> {
        let mut pairs = Vec::with_capacity(items.len());
        for &item in items {
            let parts = self.syntax.list(item);
            if let Some(&[name, initialiser]) = parts {
                pairs.push((name, initialiser));
                continue;
            }
            self.expected(item, "a binding: `[name value]`");
            // The name is bound all the same, so that its uses are not errors too.
            let name = parts.and_then(<[Item]>::first).unwrap_or(&item);
            if let Shape::Symbol(_) = name.shape {
                pairs.push((*name, Item { shape: Shape::Invalid, ..item }));
            }
        }
        pairs
    }

    /// The names in a list of parameters.
    pub(super) fn parameters(&mut self, list: &'a Item) -> &'a [Item] {
        let names = match list.shape {
            Shape::List(items) => return self.syntax.items(items),
            Shape::Dotted(items) => self.syntax.items(items),
            Shape::Symbol(_) => std::slice::from_ref(list),
            _ => &[],
        };
        self.expected(*list, "a fixed list of parameters, such as `(x y)`");
        names
    }

    /// Makes a variable for each of `names`, and binds them in the form at `level`.
    pub(super) fn declare(
        &mut self,
        level: Level,
        names: impl IntoIterator<Item = Item>,
    ) -> Vec<Variable> {
        let declare = |name| {
            let variable = self.variable(name);
            self.bind(level, name, variable);
            variable
        };
        names.into_iter().map(declare).collect()
    }

    /// A new variable that is spelled as `name` is.
    pub(super) fn variable(&mut self, name: Item) -> Variable {
        let spelling = match name.shape {
            Shape::Symbol(symbol) => self.syntax.name(symbol).clone(),
            _ => Default::default(),
        };
        self.tree.declare(spelling, name.span)
    }

    /// Makes `name` mean `variable` in the form at `level`.
    pub(super) fn bind(&mut self, level: Level, name: Item, variable: Variable) {
        let Shape::Symbol(symbol) = name.shape else {
            self.expected(name, "a name");
            return;
        };
        if let Some(first) = self.scope.bound_at(level, symbol) {
            let message = format!("{} is bound twice", quoted(self.syntax.name(symbol)));
            self.reject(Diagnostic::error(name.span, message).related(first, "first bound here"));
        }
        self.scope.bind(symbol, name.span, variable);
    }

    /// Rejects a name that is not in scope. The hint is `advice` if there is any, and otherwise
    /// the nearest name in scope or among the `built_in` ones.
    pub(super) fn unbound(
        &mut self,
        symbol: Symbol,
        span: Span,
        advice: Option<&str>,
        built_in: impl Iterator<Item = &'a str>,
    ) -> Expression {
        let name = self.syntax.name(symbol);
        let mut error = Diagnostic::error(span, format!("{} is not bound", quoted(name)));
        let in_scope = || self.scope.symbols().map(|symbol| &**self.syntax.name(symbol));
        if let Some(advice) = advice {
            error = error.hint(advice);
        } else if !self.diagnostics.is_full()
            && let Some(meant) = nearest(name, in_scope().chain(built_in))
        {
            error = error.hint(format!("did you mean `{meant}`?"));
        }
        self.reject(error)
    }
}
