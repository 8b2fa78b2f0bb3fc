//! Any bytes, as source in any language, give either a diagnostic, or an object file and
//! bytecode that loads, unless the program needs C.

use exprsc::{Compilation, Error, Language, Options};

use crate::loader::loads;

/// Compiles `bytes` as each source language.
pub fn check(bytes: &[u8]) {
    for language in [Language::Exprs, Language::Values, Language::Scheme] {
        let mut options = Options::default();
        options.language = Some(language);
        compiles(bytes, options);
    }
}

/// Whether `bytes` compile. If they do not, the compiler must have said why.
pub(crate) fn compiles(bytes: &[u8], options: Options) -> bool {
    let Ok(mut compilation) = Compilation::new("input", bytes.into(), options) else {
        return false;
    };
    let (object, diagnostics) = (compilation.object(), compilation.diagnostics(false));
    match object {
        Ok(_) => {
            match compilation.bytecode() {
                Ok(file) => assert!(loads(&file), "its bytecode is refused"),
                Err(_) => assert!(compilation.diagnostics(false).contains("bytecode cannot")),
            }
            true
        }
        Err(Error::Rejected) if diagnostics.contains("error") => false,
        Err(error) => panic!("{error}\n{diagnostics}"),
    }
}
