//! Tells the compiler's build script where this crate is, which in a registry is no fixed place,
//! and derives the standard character sets from the tables that the runtime itself consults.

use std::path::Path;
use std::{env, fs, mem};

use unicode_properties::GeneralCategory::{DecimalNumber, SpaceSeparator, TitlecaseLetter};
use unicode_properties::GeneralCategoryGroup::{Other, Punctuation, Separator, Symbol};
use unicode_properties::UnicodeGeneralCategory;

type Property = fn(char) -> bool;

const PROPERTIES: [(&str, Property); 10] = [
    ("ALPHABETIC", char::is_alphabetic),
    ("UPPER_CASE", char::is_uppercase),
    ("LOWER_CASE", char::is_lowercase),
    ("WHITE_SPACE", char::is_whitespace),
    ("TITLE_CASE", |c| c.general_category() == TitlecaseLetter),
    ("DIGIT", |c| c.general_category() == DecimalNumber),
    ("BLANK", |c| c == '\t' || c.general_category() == SpaceSeparator),
    ("PUNCTUATION", |c| c.general_category_group() == Punctuation),
    ("SYMBOL", |c| c.general_category_group() == Symbol),
    ("GRAPHIC", |c| !matches!(c.general_category_group(), Separator | Other)),
];

fn main() {
    let source = env::var("CARGO_MANIFEST_DIR").expect("cargo names the crate's folder");
    println!("cargo::metadata=source={source}");
    println!("cargo::rustc-check-cfg=cfg(exprsc_archive)");
    println!("cargo::rerun-if-changed=build.rs");

    let out = env::var("OUT_DIR").expect("cargo names a folder for output");
    let tables = PROPERTIES
        .map(|(name, property)| format!("const {name}: &str = {:?};\n", bounds(property)));
    fs::write(Path::new(&out).join("bounds.rs"), tables.concat()).expect("that folder is writable");
}

/// The characters at which a property starts and stops holding.
fn bounds(property: Property) -> String {
    // The other planes are empty or private, and each of these ends with a noncharacter.
    let planes = ('\0'..='\u{3ffff}').chain('\u{e0000}'..='\u{effff}');
    let mut held = false;
    planes.filter(|&c| mem::replace(&mut held, property(c)) != held).collect()
}
