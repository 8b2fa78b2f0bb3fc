//! Tells Scheme from Exprs by the first form of a file, without reading the rest.

use super::token::{Lexer, Notation, Token};
use crate::source::File;

const EXTENSIONS: [&str; 4] = [".scm", ".ss", ".sld", ".sps"];

/// Whether `file` has a first form that is not `(module ...)`, quoted or plain. One with no
/// form at all is told by its name.
pub fn is_scheme(file: &File) -> bool {
    let notation = Notation::Scheme { fold_case: false };
    let Ok(mut lexer) = Lexer::new(file, 0..file.text.len(), notation) else { return false };
    let mut opened = false;
    loop {
        match (visible(&mut lexer), opened) {
            (Ok(Some(Token::Quote("quote") | Token::Atom("‘" | "’"))), false) => {}
            (Ok(Some(Token::Open(_))), false) => opened = true,
            (Ok(Some(Token::Atom("module"))), true) => return false,
            (Ok(None), false) => return EXTENSIONS.iter().any(|it| file.name.ends_with(it)),
            _ => return true,
        }
    }
}

/// The next token that no datum comment hides.
fn visible<'a>(lexer: &mut Lexer<'a>) -> Result<Option<Token<'a>>, ()> {
    let (mut hidden, mut depth) = (0, 0_usize);
    while let Some((token, _)) = lexer.next().map_err(drop)? {
        match token {
            Token::DatumComment => hidden += usize::from(depth == 0),
            _ if hidden == 0 => return Ok(Some(token)),
            Token::Quote(_) | Token::Label(_) => {}
            Token::Open(_)
            | Token::OpenVector(_)
            | Token::OpenBytevector
            | Token::OpenUniform(_) => depth += 1,
            Token::Close(_) | Token::Dot | Token::Atom(_) => {
                depth = depth.saturating_sub(usize::from(matches!(token, Token::Close(_))));
                hidden -= usize::from(depth == 0);
            }
        }
    }
    Ok(None)
}
