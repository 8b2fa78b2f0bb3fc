//! Any bytes, as source in any language, give either an object file or a diagnostic.

use exprsc::{Compilation, Error, Language, Options};

/// Compiles `bytes` as each source language.
pub fn check(bytes: &[u8]) {
    for language in [Language::Exprs, Language::Values, Language::Scheme] {
        compiles(bytes, Options { language: Some(language), ..Options::default() });
    }
}

/// Whether `bytes` compile. If they do not, the compiler must have said why.
pub(crate) fn compiles(bytes: &[u8], options: Options) -> bool {
    let Ok(mut compilation) = Compilation::new("input", bytes.into(), options) else {
        return false;
    };
    let (object, diagnostics) = (compilation.object(), compilation.diagnostics(false));
    match object {
        Ok(_) => true,
        Err(Error::Rejected) if diagnostics.contains("error") => false,
        Err(error) => panic!("{error}\n{diagnostics}"),
    }
}
