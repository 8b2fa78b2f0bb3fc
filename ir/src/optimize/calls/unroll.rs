//! Inlines a small recursive function into itself, so that each call does the work of several.

use super::{hot_calls, weight};
use crate::edit::splice;
use crate::optimize::{Context, settle};
use crate::{Function, FunctionId};

/// A function is unrolled by one more level only if it would then weigh at most this.
const HEAVIEST: usize = 100;
const MOST_LEVELS: usize = 3;

/// Says whether `function`, which is function `id`, was unrolled.
pub(crate) fn unroll_recursion(context: &Context, id: FunctionId, function: &mut Function) -> bool {
    let once = weight(function);
    let mut original = None;
    for _ in 0..MOST_LEVELS {
        let sites = hot_calls(function, |callee| callee == id);
        if sites.is_empty()
            || weight(function) + sites.len() * once > HEAVIEST
            || function.size() > 8 * HEAVIEST
        {
            break;
        }
        let body = original.get_or_insert_with(|| function.clone());
        sites.into_iter().for_each(|site| _ = splice(function, site, body));
        settle(context, id, function);
    }
    original.is_some()
}
