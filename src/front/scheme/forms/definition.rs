//! The forms that define variables and keywords.

use exprsc_ir::Span;

use crate::core::Expression;
use crate::front::scheme::Expander;
use crate::front::scheme::entries::{Body, Initialiser};
use crate::front::scheme::names::Meaning;
use crate::reader::{Item, Shape};

impl Expander {
    pub(super) fn define(&mut self, items: &[Item], span: Span, body: &mut Body) -> Option<()> {
        let (mut name, mut value) = (*items.first()?, items[1..].to_vec());
        let is_empty = value.is_empty() && name.symbol().is_none();
        // Each further pair of brackets, as in `(define ((adder n) x) ...)`, is another `lambda`.
        while let Some((inner, formals)) = self.syntax.split(name) {
            value.splice(0..0, [self.standard_identifier("lambda", span), formals]);
            (name, value) = (inner, vec![self.syntax.chain(&value, None, span)]);
        }
        name.symbol()?;
        let initialiser = match value[..] {
            [value] if !is_empty => Initialiser::Item(value),
            _ => Initialiser::Unspecified,
        };
        self.define_variable(name, initialiser, span, body);
        (value.len() <= 1 && !is_empty).then_some(())
    }

    pub(super) fn define_syntax(&mut self, items: &[Item], _: Span, body: &mut Body) -> Option<()> {
        let &[name, specification] = items else { return None };
        name.symbol()?;
        let meaning = self.transformer(specification);
        self.define_name(name, meaning, body);
        Some(())
    }

    pub(super) fn let_syntax(&mut self, items: &[Item], span: Span) -> Option<Expression> {
        let (&bindings, body) = items.split_first()?;
        let keywords = self.keywords(bindings)?;
        self.names.enter();
        keywords.into_iter().for_each(|(name, meaning)| self.bind(name, meaning));
        self.body(body, span)
    }

    pub(super) fn letrec_syntax(&mut self, items: &[Item], span: Span) -> Option<Expression> {
        let (&bindings, body) = items.split_first()?;
        self.names.enter();
        self.keywords(bindings)?.into_iter().for_each(|(name, meaning)| self.bind(name, meaning));
        self.body(body, span)
    }

    pub(super) fn syntax_error(&mut self, items: &[Item], span: Span) -> Option<Vec<Item>> {
        let (Item { shape: Shape::String(message), .. }, forms) = items.split_first()? else {
            return None;
        };
        let message = self.syntax.texts[*message].to_string();
        self.error(
            span,
            forms.iter().fold(message, |text, &form| text + " " + &self.written(form)),
        );
        Some(vec![Item { shape: Shape::Invalid, span }])
    }

    fn keywords(&mut self, bindings: Item) -> Option<Vec<(Item, Meaning)>> {
        let bindings = self.syntax.elements(bindings)?;
        let keyword = |binding| match self.syntax.elements(binding)?[..] {
            [name, specification] => Some((name, self.transformer(specification))),
            _ => None,
        };
        bindings.into_iter().map(keyword).collect()
    }

    /// A `syntax-rules` form, a macro use that expands to one, or another keyword.
    fn transformer(&mut self, item: Item) -> Meaning {
        let other = item.symbol().map(|symbol| self.meaning(symbol));
        other.filter(|other| other.is_syntax()).unwrap_or_else(|| {
            let (item, keyword) = self.expand_head(item);
            let is_rules = keyword.is_some_and(|keyword| keyword.name == "syntax-rules");
            Meaning::Macro(self.define_macro(item, is_rules))
        })
    }
}
