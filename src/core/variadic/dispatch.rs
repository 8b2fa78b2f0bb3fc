//! The listed lambda of a variadic procedure, which counts its arguments as far as any clause needs
//! and calls the one that fits.

use exprsc_ir::Constant;

use super::arguments::{Arguments, Maker};
use super::{Entry, LEADING};
use crate::core::{Expression, Form};
use crate::stack::deeper;

/// `takes` is the text for a call that no clause fits.
pub(super) fn listed_lambda(maker: &mut Maker, entries: &[Entry], takes: Constant) -> Form {
    let given = maker.declare("arguments", LEADING);
    maker.tree.variables[given.singles[0]].listed = true;
    let longest = entries.iter().map(|entry| entry.required).max().unwrap_or(0);
    let choice = |count| entries.iter().position(|entry| entry.fits(count));
    let last_exception = (0..=longest).rfind(|&count| choice(count) != choice(longest + 1));
    let settled = last_exception.map_or(0, |count| count + 1);
    let dispatch = Dispatch { entries, takes, given: &given, settled };
    let body = dispatch.at_least(maker, &mut given.clone(), 0);
    Form::Lambda(given.variables().collect(), body)
}

struct Dispatch<'a> {
    entries: &'a [Entry],
    takes: Constant,
    given: &'a Arguments,
    /// From this many arguments on, it does not matter how many there are.
    settled: usize,
}

impl Dispatch<'_> {
    fn at_least(&self, maker: &mut Maker, arguments: &mut Arguments, count: usize) -> Expression {
        if count == self.settled {
            return self.call(maker, arguments, count);
        }
        maker.widened(arguments, count + 1, |maker, arguments| {
            let next = arguments.singles[count];
            let exactly = self.call(maker, &mut arguments.up_to(count), count);
            let longer = deeper(|| self.at_least(maker, arguments, count + 1));
            maker.if_absent(next, [exactly, longer])
        })
    }

    /// Calls the clause for `count` arguments, which there are at least.
    fn call(&self, maker: &mut Maker, arguments: &mut Arguments, count: usize) -> Expression {
        let Some(entry) = self.entries.iter().find(|entry| entry.fits(count)) else {
            let is_short = arguments.more.is_none() && count <= LEADING;
            let list = maker.gather(if is_short { arguments } else { self.given }, 0, count);
            let takes = maker.add(Form::Constant(self.takes));
            return maker.primitive("%no-clause", vec![list, takes]);
        };
        let singles = entry.required + entry.rest.unwrap_or(0);
        maker.widened(arguments, singles, |maker, arguments| {
            let mut operands: Vec<Expression> = (0..singles)
                .map(|index| match arguments.singles.get(index) {
                    Some(&single) => maker.read(single),
                    None => maker.absent(),
                })
                .collect();
            operands.extend(entry.rest.map(|_| maker.gather(arguments, singles, count)));
            let operator = maker.read(entry.variable);
            maker.add(Form::Call(operator, operands))
        })
    }
}
