//! Tests of the allocator through its public interface.

mod code;
mod errors;
mod explanation;
mod quality;

use exprsc_regalloc::{allocate, check};

#[test]
fn large_functions_of_every_shape_pass_the_checker() {
    for (name, size, make) in code::shapes::SHAPES {
        for (function, registers) in make(size / 100).iter().flat_map(|f| [(f, 4), (f, 14)]) {
            let environment = code::machine(registers);
            let allocation = allocate(function, &environment).unwrap();
            assert_eq!(check(function, &environment, &allocation), Ok(()), "{name}");
        }
    }
}
