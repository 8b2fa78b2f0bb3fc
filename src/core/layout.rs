//! Lays out S-expressions in lines. Sub-expressions are unfolded only as they are reached, so the
//! work is linear in the output and no deep structure is built.

use super::Expression;
use crate::stack::deeper;

const WIDTH: usize = 88;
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

    /// Appends the node and a newline to `text`.
    pub(crate) fn write(&self, unfold: &dyn Fn(Expression) -> Node, text: &mut String) {
        self.write_at(0, unfold, text);
        text.push('\n');
    }

    fn write_at(&self, column: usize, unfold: &dyn Fn(Expression) -> Node, text: &mut String) {
        let column = column.min(DEEPEST_INDENT);
        let start = text.len();
        if self.write_flat(start + WIDTH - column, unfold, text) {
            return;
        }
        text.truncate(start);
        match self {
            Node::Atom(atom) => text.push_str(atom),
            Node::Child(expression) => {
                deeper(|| unfold(*expression).write_at(column, unfold, text))
            }
            Node::List(first_line, items) => {
                text.push('(');
                let indent = column + first_line;
                for (index, item) in items.iter().enumerate() {
                    if index >= *first_line {
                        text.push('\n');
                        text.extend(std::iter::repeat_n(' ', indent));
                        item.write_at(indent, unfold, text);
                    } else {
                        text.push_str(if index == 0 { "" } else { " " });
                        item.write_at(column + text.len() - start, unfold, text);
                    }
                }
                text.push(')');
            }
        }
    }

    /// Writes on one line, and gives up once `text` is longer than `limit`.
    fn write_flat(
        &self,
        limit: usize,
        unfold: &dyn Fn(Expression) -> Node,
        text: &mut String,
    ) -> bool {
        match self {
            Node::Atom(atom) => text.push_str(atom),
            Node::Child(expression) => return unfold(*expression).write_flat(limit, unfold, text),
            Node::List(_, items) => {
                text.push('(');
                for (index, item) in items.iter().enumerate() {
                    text.push_str(if index == 0 { "" } else { " " });
                    if text.len() > limit || !item.write_flat(limit, unfold, text) {
                        return false;
                    }
                }
                text.push(')');
            }
        }
        text.len() <= limit
    }
}
