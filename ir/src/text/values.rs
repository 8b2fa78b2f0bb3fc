//! The names under which values are printed: `row`, `row.2`, `|a b|`, and `v3` for a temporary.
//!
//! They depend only on the order of the definitions, so the text does not show which values the
//! passes before it happened to make and discard.

use std::borrow::Cow;

use index_vec::{IndexVec, index_vec};

use super::lexer::{self, BAR};
use crate::hash::TextMap;
use crate::{Block, Field, Function, Instruction, Operation, Value};

/// A name for each value of one function, which every stage from the graph onwards shows.
pub struct ValueNames {
    texts: IndexVec<Value, Option<String>>,
    temporaries: u32,
}

impl ValueNames {
    /// Names the values that `function` defines.
    pub fn new(function: &Function) -> ValueNames {
        let (stems, mut texts) = (stems(function), index_vec![None; function.values.len()]);
        let mut counts: TextMap<Option<&str>, u32> = TextMap::default();
        for value in function.blocks.iter().flat_map(Block::definitions) {
            let Some(text @ None) = texts.get_mut(value) else { continue };
            let count = counts.entry(stems[value]).or_default();
            *text = Some(match stems[value] {
                Some(stem) => spell(stem, *count + 1),
                None => format!("v{count}"),
            });
            *count += 1;
        }
        ValueNames { texts, temporaries: counts.get(&None).copied().unwrap_or(0) }
    }

    /// The name of `value`, unless nothing defines it.
    pub fn get(&self, value: Value) -> Option<&str> {
        self.texts.get(value)?.as_deref()
    }

    /// A name for one more temporary, which a later stage has made.
    pub fn temporary(&mut self) -> String {
        self.temporaries += 1;
        format!("v{}", self.temporaries - 1)
    }
}

/// Each value's name without its number. A result that has none of its own takes that of the
/// parameter that it is computed for, or of the flonum that it is the float of.
fn stems(function: &Function) -> IndexVec<Value, Option<&str>> {
    let names = &function.names;
    let own = |value| names.of(value).map(|variable| &*names.variables[variable].name);
    let mut stems: IndexVec<Value, _> = function.values.indices().map(own).collect();
    if names.is_empty() {
        return stems;
    }
    let mut makers: IndexVec<Value, Option<&Instruction>> = index_vec![None; stems.len()];
    for instruction in function.instructions() {
        if let Some(maker) = instruction.result.and_then(|result| makers.get_mut(result)) {
            *maker = Some(instruction);
        }
    }
    let maker = |value: Value| *makers.get(value)?;
    for edge in function.blocks.iter().flat_map(|block| block.terminator.edges()) {
        let parameters = function.blocks.get(edge.target).map_or(&[][..], |it| &it.parameters);
        for (argument, &parameter) in edge.arguments.iter().zip(parameters) {
            if let Some(result) = argument.value().filter(|&value| maker(value).is_some()) {
                stems[result] = stems[result].or(own(parameter));
            }
        }
    }
    let flonum = |float| {
        let load = maker(float).filter(|it| it.operation == Operation::Load(Field::Float))?;
        load.operands.first()?.value()
    };
    for float in stems.indices() {
        if let Some(boxed) = flonum(float).filter(|&boxed| flonum(boxed).is_none()) {
            stems[float] = stems[float].or(stems.get(boxed).copied().flatten());
        }
    }
    stems
}

/// The first of a name goes without its number, unless it would then be read as another name.
fn spell(stem: &str, ordinal: u32) -> String {
    let mut text = String::new();
    if lexer::is_local_name(stem) {
        text += stem;
    } else {
        lexer::push_quoted(&mut text, BAR, stem);
    }
    let is_clear = ordinal == 1 && stem_of(&text).is_some_and(|read| read == stem);
    if is_clear { text } else { format!("{text}.{ordinal}") }
}

/// The name in the source that the word `text` gives a value, unless it is a temporary's.
pub(super) fn stem_of(text: &str) -> Option<Cow<'_, str>> {
    let is_number = |text: &str| !text.is_empty() && text.bytes().all(|it| it.is_ascii_digit());
    match text.rsplit_once('.') {
        _ if text.starts_with(BAR) => lexer::between_bars(text),
        Some((stem, ordinal)) if is_number(ordinal) => Some(stem.into()),
        _ if text.strip_prefix('v').is_some_and(is_number) => None,
        _ => Some(text.into()),
    }
}
