//! Lays out S-expressions in lines. Sub-expressions are unfolded only as they are reached, so the
//! work is linear in the output and no deep structure is built.

use super::Expression;
use crate::stack::deeper;

const WIDTH: usize = 88;
/// The room that an expression has however far it is indented.
const LEAST_ROOM: usize = 28;
/// Deeper nesting is not indented further, which keeps the output linear in the program.
const DEEPEST_INDENT: usize = 60;

/// The top of an S-expression.
pub(crate) enum Node {
    Atom(String),
    /// Items in parentheses. If they need several lines, this many share the first.
    List(usize, Vec<Node>),
    /// An expression that is yet to be unfolded.
    Child(Expression),
}

/// Laid-out text, which knows the expression that each part of it stands for.
pub(crate) struct Page {
    width: usize,
    pub(crate) text: String,
    /// From each offset up to the next, the innermost expression around the text.
    pub(crate) owners: Vec<(usize, Option<Expression>)>,
}

impl Default for Page {
    fn default() -> Page {
        Page::new(WIDTH)
    }
}

impl Page {
    pub(crate) fn new(width: usize) -> Page {
        Page { width, text: String::new(), owners: Vec::new() }
    }

    /// Credits what `write` appends to `expression`.
    fn within<T>(&mut self, expression: Expression, write: impl FnOnce(&mut Page) -> T) -> T {
        let outer = self.owners.last().and_then(|&(_, owner)| owner);
        self.owners.push((self.text.len(), Some(expression)));
        let result = write(self);
        self.owners.push((self.text.len(), outer));
        result
    }
}

impl Node {
    pub(crate) fn atom(text: impl ToString) -> Node {
        Node::Atom(text.to_string())
    }

    /// A list whose items, if they need several lines, stand under one another.
    pub(crate) fn column(items: impl IntoIterator<Item = Node>) -> Node {
        Node::List(1, items.into_iter().collect())
    }

    /// A list that opens with `keyword` and has its first item on the same line.
    pub(crate) fn form(keyword: &str, items: impl IntoIterator<Item = Node>) -> Node {
        Node::List(2, std::iter::once(Node::atom(keyword)).chain(items).collect())
    }

    /// Appends the node and a newline to `page`.
    pub(crate) fn write(&self, unfold: &dyn Fn(Expression) -> Node, page: &mut Page) {
        self.write_at(0, unfold, page);
        page.text.push('\n');
    }

    fn write_at(&self, column: usize, unfold: &dyn Fn(Expression) -> Node, page: &mut Page) {
        let column = column.min(DEEPEST_INDENT);
        let (start, owners) = (page.text.len(), page.owners.len());
        let room = page.width.saturating_sub(column).max(LEAST_ROOM);
        if self.write_flat(start + room, unfold, page) {
            return;
        }
        page.text.truncate(start);
        page.owners.truncate(owners);
        match self {
            Node::Atom(atom) => page.text.push_str(atom),
            Node::Child(expression) => {
                let node = unfold(*expression);
                page.within(*expression, |page| deeper(|| node.write_at(column, unfold, page)));
            }
            Node::List(first_line, items) => {
                page.text.push('(');
                let indent = column + first_line;
                for (index, item) in items.iter().enumerate() {
                    if index >= *first_line {
                        page.text.push('\n');
                        page.text.extend(std::iter::repeat_n(' ', indent));
                        item.write_at(indent, unfold, page);
                    } else {
                        page.text.push_str(if index == 0 { "" } else { " " });
                        item.write_at(column + page.text.len() - start, unfold, page);
                    }
                }
                page.text.push(')');
            }
        }
    }

    /// Writes on one line, and gives up once the text is longer than `limit`.
    fn write_flat(
        &self,
        limit: usize,
        unfold: &dyn Fn(Expression) -> Node,
        page: &mut Page,
    ) -> bool {
        match self {
            Node::Atom(atom) => page.text.push_str(atom),
            Node::Child(expression) => {
                let node = unfold(*expression);
                return page.within(*expression, |page| node.write_flat(limit, unfold, page));
            }
            Node::List(_, items) => {
                page.text.push('(');
                for (index, item) in items.iter().enumerate() {
                    page.text.push_str(if index == 0 { "" } else { " " });
                    if page.text.len() > limit || !item.write_flat(limit, unfold, page) {
                        return false;
                    }
                }
                page.text.push(')');
            }
        }
        page.text.len() <= limit
    }
}
