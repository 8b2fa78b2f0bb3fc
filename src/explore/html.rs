//! Puts the page together. The program's text enters it only as JSON in which no `<` is left, so
//! nothing in a source file or in its name can close an element or open one.

use std::fmt::Write;

use serde_json::Value;

const HEAD: &str = include_str!("page/head.html");
const STYLE: &str = include_str!("page/style.css");
const BODY: &str = include_str!("page/body.html");

/// The parts of the script. Each uses only those before it.
const SCRIPT: &[&str] = &[
    include_str!("page/data.js"),
    include_str!("page/elements.js"),
    include_str!("page/links.js"),
    include_str!("page/listing.js"),
    include_str!("page/source.js"),
    include_str!("page/layout.js"),
    include_str!("page/drawing.js"),
    include_str!("page/flow.js"),
    include_str!("page/colouring.js"),
    include_str!("page/conflicts.js"),
    include_str!("page/locations.js"),
    include_str!("page/passes.js"),
    include_str!("page/stages.js"),
    include_str!("page/procedures.js"),
    include_str!("page/main.js"),
];

/// JSON that is safe inside a `script` element.
pub(super) struct Embedded(String);

pub(super) fn embed(document: &Value) -> Embedded {
    Embedded(serde_json::to_string(document).unwrap_or_default().replace('<', "\\u003c"))
}

/// The page, given the documents of each kind.
pub(super) fn page(kinds: [(&str, &[Embedded]); 4]) -> String {
    let mut page = format!("{HEAD}<style>\n{STYLE}</style>\n{BODY}");
    for (kind, documents) in kinds {
        for (number, Embedded(json)) in documents.iter().enumerate() {
            _ = writeln!(
                page,
                r#"<script type="application/json" id="{kind}-{number}">{json}</script>"#
            );
        }
    }
    page + "<script>\n\"use strict\";\n" + &SCRIPT.join("\n") + "</script>\n"
}
