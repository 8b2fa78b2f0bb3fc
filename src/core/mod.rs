//! The core tree that every front end produces, and the passes that ready it for lowering.

pub(crate) mod primitive;
mod tree;

pub(crate) use tree::{Binding, Dialect, Expression, Form, Program, Tree, Variable};
