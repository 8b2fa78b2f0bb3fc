//! Functions of the shapes that make register allocators go quadratic.

use exprsc_regalloc::{Routine, Variable};

use super::{COLD, Code};

/// Makes the functions of a shape at a given size.
pub type Maker = fn(usize) -> Vec<Routine>;

/// Each shape, with its name and the largest size that it is meant for.
pub const SHAPES: [(&str, usize, Maker); 10] = [
    ("functions", 20_000, |size| vec![fibonacci().function; size]),
    ("chain", 50_000, |size| vec![chain(size)]),
    ("live", 5_000, |size| vec![live(size)]),
    ("exits", 5_000, |size| vec![exits(size)]),
    ("parameters", 2_000, |size| vec![parameters(size)]),
    ("straight", 1_000_000, |size| vec![straight(size)]),
    ("join", 20_000, |size| vec![join(size)]),
    ("loops", 20_000, |size| vec![loops(size)]),
    ("nest", 20_000, |size| vec![nest(size)]),
    ("cold copy", 10_000, |size| vec![cold_copy(size)]),
];

/// Its blocks are the test, the base case and the recursive case.
pub fn fibonacci() -> Code {
    let (mut code, [n]) = Code::new();
    let [base, recursive] = code.branch(n, [0.5, 0.5]);
    code.at(base).give(n);
    let results = [(); 2].map(|()| {
        let smaller = code.at(recursive).step(n);
        code.call(&[smaller])
    });
    let total = code.sum(&results);
    code.give(total);
    code
}

/// Three blocks for each step, and few values live.
fn chain(size: usize) -> Routine {
    let (mut code, [mut value, kept]) = Code::new();
    for _ in 0..size {
        let sum = code.add(value, kept);
        value = code.checked(1.0, sum, |code| code.step(sum));
    }
    code.give(value);
    code.function
}

/// Every value is live across every later call.
fn live(size: usize) -> Routine {
    let (mut code, [seed]) = Code::new();
    let mut call = |_| {
        let argument = code.checked(1.0, seed, |code| code.step(seed));
        code.call(&[argument])
    };
    let values: Vec<Variable> = (0..size).map(&mut call).collect();
    let add = |total, &term| code.checked(1.0, term, |code| code.add(total, term));
    let total = values.iter().rev().fold(seed, add);
    code.give(total);
    code.function
}

/// As many values live, and as many side exits at which they all die.
fn exits(size: usize) -> Routine {
    let (mut code, [seed]) = Code::new();
    let mut values = Vec::new();
    for _ in 0..size {
        let [passed, failed] = code.branch(seed, [1.0, COLD]);
        let error = code.at(failed).call(&[seed]);
        code.give(error);
        values.push(code.at(passed).call(&[seed]));
    }
    let total = code.sum(&values);
    code.give(total);
    code.function
}

/// A loop that rotates its parameters.
fn parameters(size: usize) -> Routine {
    let (mut code, []) = Code::new();
    let constants: Vec<Variable> = (0..size).map(|_| code.constant()).collect();
    let mut parameters: Vec<Variable> = (0..size).map(|_| code.variable()).collect();
    let header = code.function.add_block(10.0, &parameters);
    code.jump(header, &constants);
    let [done, again] = code.at(header).branch(parameters[0], [1.0, 9.0]);
    code.at(done).give(parameters[1]);
    parameters.rotate_left(1);
    code.at(again).jump(header, &parameters);
    code.function
}

/// One long block.
fn straight(size: usize) -> Routine {
    let (mut code, [first, kept]) = Code::new();
    let last = (0..size).fold(first, |value, step| match step % 100 {
        0 => code.call(&[value]),
        _ => code.add(value, kept),
    });
    code.give(last);
    code.function
}

/// A dispatch whose cases all meet again.
fn join(size: usize) -> Routine {
    let (mut code, [key, kept]) = Code::new();
    let (join, [result]) = code.join(1.0);
    for remaining in (1..=size).rev() {
        let [hit, miss] = code.branch(key, [1, remaining].map(|n| n as f32 / size as f32));
        let value =
            if remaining % 3 == 0 { code.at(hit).call(&[key]) } else { code.at(hit).step(key) };
        code.jump(join, &[value]);
        code.at(miss);
    }
    code.jump(join, &[key]);
    let total = code.at(join).add(result, kept);
    code.give(total);
    code.function
}

/// One loop after another, each with a call.
fn loops(size: usize) -> Routine {
    let (mut code, [mut value, kept]) = Code::new();
    for _ in 0..size {
        let (header, [current]) = code.join(10.0);
        code.jump(header, &[value]);
        let [done, again] = code.at(header).branch(current, [1.0, 9.0]);
        let next = code.at(again).call(&[current, kept]);
        code.jump(header, &[next]);
        value = code.at(done).add(current, kept);
    }
    code.give(value);
    code.function
}

/// One loop inside another, the innermost with a call.
fn nest(size: usize) -> Routine {
    let (mut code, [mut value, kept]) = Code::new();
    let mut exits = Vec::new();
    for _ in 0..size {
        let (header, [current]) = code.join(10.0);
        code.jump(header, &[value]);
        let [done, again] = code.at(header).branch(current, [1.0, 9.0]);
        exits.push((header, done, current));
        value = code.at(again).step(current);
    }
    value = code.call(&[value]);
    for (header, done, current) in exits.into_iter().rev() {
        code.jump(header, &[value]);
        value = code.at(done).add(current, kept);
    }
    code.give(value);
    code.function
}

/// A long loop with a dozen values in registers, and a side exit at each step into a cold copy of
/// itself, which makes that copy irreducible.
fn cold_copy(size: usize) -> Routine {
    let (mut code, [start]) = Code::new();
    let kept = [(); 11].map(|()| code.step(start));
    let copy: Vec<_> = (0..size).map(|_| code.join::<1>(COLD)).collect();
    let (header, [mut value]) = code.join(10.0);
    code.jump(header, &[start]);
    code.at(header);
    for (step, &(cold, _)) in copy.iter().enumerate() {
        let [passed, failed] = code.branch(value, [10.0, COLD]);
        code.at(failed).jump(cold, &[value]);
        value = code.at(passed).add(value, kept[step % kept.len()]);
    }
    code.jump(header, &[value]);
    for (step, &(cold, [value])) in copy.iter().enumerate() {
        let next = code.at(cold).call(&[value, kept[step % kept.len()]]);
        code.jump(copy[(step + 1) % size].0, &[next]);
    }
    code.function
}
