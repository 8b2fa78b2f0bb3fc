//! Any IR text is refused at a place within it, or parses to a program whose text parses back the
//! same. Whatever the verifier then accepts, the optimiser and the back end compile.

use exprsc::{Language, Options};
use exprsc_ir::text::{parse, print};

use crate::front_end::compiles;

/// Takes `bytes` as IR text.
pub fn check(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    let program = match parse(&text) {
        Ok(program) => program,
        Err(error) => {
            let culprit = text.get(error.span.start as usize..error.span.end as usize);
            return assert!(culprit.is_some(), "{error:?} is not within the text");
        }
    };
    let printed = print(&program);
    let again = parse(&printed).unwrap_or_else(|error| panic!("{error}, in\n{printed}"));
    assert_eq!(print(&again), printed);
    let valid = exprsc_ir::verify(&program).is_ok();
    for optimize in [false, true] {
        let mut options = Options::default();
        (options.language, options.optimize) = (Some(Language::Ir), optimize);
        assert_eq!(compiles(printed.as_bytes(), options), valid, "{printed}");
    }
}
