//! Dumps call values by the names of the source, and the same in every stage.

use std::collections::BTreeSet;

use crate::sandbox::Sandbox;

const PROGRAM: &str = "(define (mean 1st rest-of/all)
  (define total 1st)
  (do ((items rest-of/all (cdr items))
       (count 1.0 (+ count 1.0)))
      ((null? items) (if (eq? total 0) 'none (/ total count)))
    (set! total (+ total (car items)))))
(write (mean (read) (read)))
";

fn dump(stage: &str, flags: &str) -> String {
    let sandbox = Sandbox::with("p.scm", PROGRAM);
    sandbox.exprsc(&format!("dump {stage} p.scm --function module {flags}")).output()
}

/// The words of `text` that name a value of one of the program's variables.
fn names(text: &str) -> BTreeSet<&str> {
    let stems = ["|1st|", "rest-of/all", "total", "items", "count"];
    let is_name = |word: &&str| match word.split_once('.') {
        Some((stem, ordinal)) => stems.contains(&stem) && ordinal.parse::<u32>().is_ok(),
        None => stems.contains(word),
    };
    let code = text.lines().filter(|line| !line.contains("; p.scm:"));
    code.flat_map(|line| line.split([' ', '(', ')', ',', ':', '[', ']'])).filter(is_name).collect()
}

#[test]
fn a_value_has_one_name_from_the_optimiser_on() {
    let graph = dump("optimized", "");
    let known = names(&graph);
    assert!(known.is_superset(&["|1st|", "items.2", "total.2"].into()), "{graph}");
    assert!(graph.contains("count: float") || graph.contains("count.2: float"), "{graph}");
    for (stage, target) in
        [("liveness", "x86_64"), ("allocation", "aarch64"), ("asm", "x86_64"), ("asm", "bytecode")]
    {
        let listing = dump(stage, &format!("--target {target}"));
        let found = names(&listing);
        assert!(found.is_subset(&known) && 2 * found.len() > known.len(), "{graph}{listing}");
    }
}

#[test]
fn constants_read_as_values_and_moves_say_what_they_carry() {
    let listing = dump("asm", "--target x86_64 --registers 4");
    for part in ["'none", "'()", "#<error 6:26>", "spill |1st|", "reload |1st|"] {
        assert!(listing.contains(part), "{part} is not in {listing}");
    }
}
