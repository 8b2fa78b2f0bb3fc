//! Quoted data.
//!
//! A datum is static data of the executable, unless it holds a cycle or a number that only the
//! library can make. Such a one is built once, at start-up, by a definition of its own.

use exprsc_ir::{Constant, Datum, Span};
use exprsc_runtime::layout::{FIXNUM_MAX, FIXNUM_MIN};

use crate::core::{Binding, Expression, Form, Variable};
use crate::front::scheme::Expander;
use crate::hash::Map;
use crate::reader::{Item, Label, Shape};
use crate::stack::deeper;

/// A vector with more elements to compute is made by way of a list.
const MOST_COMPUTED_ELEMENTS: usize = 16;

/// A value, and how much is known of it at compile time.
#[derive(Clone, Copy)]
pub(super) enum Literal {
    Static(Constant),
    Stored(Variable),
    Computed(Expression),
}

/// The labelled parts of one literal.
#[derive(Default)]
struct Sharing {
    parts: Map<Label, Literal>,
    /// What makes those that are not static.
    steps: Vec<Binding>,
}

impl Expander {
    pub(super) fn quote(&mut self, items: &[Item], _: Span) -> Option<Expression> {
        let &[datum] = items else { return None };
        Some(self.quotation(datum))
    }

    /// An expression whose value is the datum `item`.
    pub(in crate::front::scheme) fn quotation(&mut self, item: Item) -> Expression {
        let literal = self.literal(item);
        self.evaluate(literal, item.span)
    }

    /// The datum `item`, which is never computed.
    pub(super) fn literal(&mut self, item: Item) -> Literal {
        let (mut sharing, mark) = (Sharing::default(), self.references.len());
        let literal = self.datum(item, &mut sharing);
        if let Literal::Static(_) = literal {
            return literal;
        }
        let references = self.references.split_off(mark);
        let definition = self.definition(|this| {
            this.references = references;
            let value = this.evaluate(literal, item.span);
            let value = this.tree.add(Form::Letrec(sharing.steps, value), item.span);
            (this.temporary("literal", item.span), value)
        });
        let variable = definition.variable;
        self.top_level.hoisted.insert(variable, definition);
        Literal::Stored(variable)
    }

    pub(super) fn evaluate(&mut self, literal: Literal, span: Span) -> Expression {
        match literal {
            Literal::Static(constant) => self.constant(constant, span),
            Literal::Stored(variable) => self.read(variable, span),
            Literal::Computed(expression) => expression,
        }
    }

    pub(super) fn pair(&mut self, car: Literal, cdr: Literal, span: Span) -> Literal {
        if let (Literal::Static(car), Literal::Static(cdr)) = (car, cdr) {
            return self.static_object(Datum::Pair([car, cdr]));
        }
        let operands = [self.evaluate(car, span), self.evaluate(cdr, span)];
        Literal::Computed(self.call_standard("cons", operands, span))
    }

    pub(super) fn vector(&mut self, elements: &[Literal], span: Span) -> Literal {
        let constant = |element: &Literal| match *element {
            Literal::Static(constant) => Some(constant),
            _ => None,
        };
        if let Some(constants) = elements.iter().map(constant).collect() {
            return self.static_object(Datum::Vector(constants));
        }
        let elements = elements.iter().map(|&element| self.evaluate(element, span)).collect();
        Literal::Computed(self.tree.add(Form::Vector(elements), span))
    }

    pub(super) fn string(&mut self, text: &str, span: Span) -> Expression {
        let literal = self.static_object(Datum::String(text.into()));
        self.evaluate(literal, span)
    }

    fn static_object(&mut self, datum: Datum) -> Literal {
        Literal::Static(Constant::Data(self.tree.data.push(datum)))
    }

    fn datum(&mut self, item: Item, sharing: &mut Sharing) -> Literal {
        let Item { shape, span } = item;
        if self.spend(1, span).is_none() {
            return Literal::Static(Constant::Void);
        }
        match shape {
            Shape::List(_) | Shape::Joined(_) | Shape::Dotted(_) => {
                let (elements, tail) = self.syntax.unchain(item);
                let elements = self.data(&elements, sharing);
                let tail = tail.map_or(Literal::Static(Constant::Empty), |tail| {
                    self.data(&[tail], sharing)[0]
                });
                self.list_from_end(elements, tail, span)
            }
            Shape::Vector(items) => {
                let items = self.syntax.items(items).to_vec();
                let elements = self.data(&items, sharing);
                let computed = elements.iter().filter(|it| matches!(it, Literal::Computed(_)));
                if computed.count() <= MOST_COMPUTED_ELEMENTS {
                    return self.vector(&elements, span);
                }
                let list = self.list_from_end(elements, Literal::Static(Constant::Empty), span);
                let list = self.evaluate(list, span);
                Literal::Computed(self.call_standard("list->vector", [list], span))
            }
            Shape::Shared(label) => self.shared(label, sharing),
            _ => self.atom(item),
        }
    }

    /// Makes each cdr before its car, so that the elements are never all live at once.
    fn list_from_end(&mut self, elements: Vec<Literal>, tail: Literal, span: Span) -> Literal {
        elements.into_iter().rfold(tail, |cdr, car| {
            let (Literal::Computed(_), Literal::Computed(rest)) = (car, cdr) else {
                return self.pair(car, cdr, span);
            };
            let variable = self.temporary("rest", span);
            let pair = self.pair(car, Literal::Stored(variable), span);
            let pair = self.evaluate(pair, span);
            Literal::Computed(self.after(vec![(variable, rest)], pair, span))
        })
    }

    fn data(&mut self, items: &[Item], sharing: &mut Sharing) -> Vec<Literal> {
        deeper(|| items.iter().map(|&item| self.datum(item, sharing)).collect())
    }

    fn atom(&mut self, Item { shape, span }: Item) -> Literal {
        Literal::Static(match shape {
            Shape::Boolean(boolean) => Constant::Boolean(boolean),
            Shape::Character(character) => Constant::Character(character),
            Shape::Symbol(symbol) => {
                let name = self.syntax.name(symbol);
                let number = || self.tree.symbols.push(name.clone());
                Constant::Symbol(*self.symbols.entry(name.clone()).or_insert_with(number))
            }
            Shape::Integer(integer) => match self.syntax.integer(integer) {
                integer @ FIXNUM_MIN..=FIXNUM_MAX => Constant::Fixnum(integer),
                integer => return self.parsed_number(&integer.to_string(), span),
            },
            Shape::Number(text) => {
                return self.parsed_number(&self.syntax.texts[text].clone(), span);
            }
            Shape::Real(real) => {
                return self.static_object(Datum::Flonum(self.syntax.reals[real].to_bits()));
            }
            Shape::String(text) => {
                return self.static_object(Datum::String(self.syntax.texts[text].clone()));
            }
            Shape::Bytevector(items) => {
                return self.static_object(Datum::Bytevector(self.syntax.bytes(items)));
            }
            // Only what has been rejected comes here.
            _ => Constant::Void,
        })
    }

    fn parsed_number(&mut self, text: &str, span: Span) -> Literal {
        let text = self.string(text, span);
        Literal::Computed(self.call_standard("%parse-number", [text], span))
    }

    fn shared(&mut self, label: Label, sharing: &mut Sharing) -> Literal {
        if let Some(&known) = sharing.parts.get(&label) {
            return known;
        }
        let labelled = self.syntax.labels[label];
        if labelled.circular {
            return self.circular(label, sharing);
        }
        let mut literal = self.data(&[labelled.item], sharing)[0];
        if let Literal::Computed(value) = literal {
            literal = Literal::Stored(self.store(value, sharing));
        }
        sharing.parts.insert(label, literal);
        literal
    }

    /// Makes an empty pair or vector first, so that its fields can refer to it.
    fn circular(&mut self, label: Label, sharing: &mut Sharing) -> Literal {
        let item @ Item { span, .. } = self.syntax.labels[label].item;
        let pair = self.syntax.split(item);
        let fields = match item.shape {
            Shape::Vector(items) => self.syntax.items(items).to_vec(),
            _ => pair.into_iter().flat_map(|(car, cdr)| [car, cdr]).collect(),
        };
        let blanks: Vec<Expression> = fields.iter().map(|_| self.void(span)).collect();
        let shell = match pair {
            Some(_) => self.call_standard("cons", blanks, span),
            None => self.tree.add(Form::Vector(blanks), span),
        };
        let object = self.store(shell, sharing);
        sharing.parts.insert(label, Literal::Stored(object));
        for (index, field) in self.data(&fields, sharing).into_iter().enumerate() {
            let (object, value) = (self.read(object, span), self.evaluate(field, span));
            let store = if pair.is_some() {
                self.call_standard(["set-car!", "set-cdr!"][index], [object, value], span)
            } else {
                let index = self.constant(Constant::Fixnum(index as i64), span);
                self.call_standard("vector-set!", [object, index, value], span)
            };
            sharing.steps.push(self.effect(store));
        }
        Literal::Stored(object)
    }

    fn store(&mut self, value: Expression, sharing: &mut Sharing) -> Variable {
        let variable = self.temporary("part", self.tree.spans[value]);
        sharing.steps.push((variable, value));
        variable
    }
}
