//! The listings of `docs/walkthrough.md` and the graphs in `docs/images` are what the compiler prints.
//! With `EXPRSC_REWRITE=1`, these tests make them so.

use std::fs;

use crate::sandbox::{Sandbox, repository};

/// Each picture, and the arguments of the dump that it is drawn from.
const PICTURES: [(&str, &str); 4] = [
    ("cfg", "cfg scale.exprs"),
    ("conflicts", "conflicts scale.exprs --target x86_64"),
    ("queens-cfg", "cfg queens.exprs --function solve --loop b6"),
    ("queens-conflicts", "conflicts queens.exprs --function solve --target x86_64"),
];

fn sandbox() -> Sandbox {
    let example = |name| fs::read(repository("examples").join(name)).unwrap();
    let sandbox = Sandbox::with("scale.exprs", example("scale.exprs"));
    sandbox.write("queens.exprs", example("queens.exprs"));
    sandbox
}

/// Asserts that a file is `right`, as far as `essence` can tell, or else rewrites it.
fn keep_true(path: &str, right: &str, essence: fn(&str) -> Vec<&str>) {
    if std::env::var_os("EXPRSC_REWRITE").is_some() {
        fs::write(repository(path), right).unwrap();
    }
    let found = fs::read_to_string(repository(path)).unwrap();
    let advice = "EXPRSC_REWRITE=1 cargo test --test suite walkthrough -- --include-ignored";
    let (found, right) = (essence(&found), essence(right));
    let difference = found.iter().zip(&right).find(|(found, right)| found != right);
    assert!(found == right, "{path} is stale, at {difference:?}. Run: {advice}");
}

#[test]
fn each_listing_is_the_output_of_its_command() {
    const OPENING: &str = "```console\n$ ";
    let (path, sandbox) = ("docs/walkthrough.md", sandbox());
    let page = fs::read_to_string(repository(path)).unwrap();
    let mut parts = page.split(OPENING);
    let mut right = parts.next().unwrap().to_owned();
    for part in parts {
        let (command, rest) = (part.lines().next().unwrap(), part.split_once("```").unwrap().1);
        let script = format!("exprsc() {{ \"$EXPRSC\" \"$@\"; }}\n{command}");
        right += &format!("{OPENING}{command}\n{}```{rest}", sandbox.shell(&script).output());
    }
    assert!(right.contains("$ exprsc dump asm"));
    keep_true(path, &right, |page| page.lines().collect());
}

/// Only the words are compared, since positions depend on the fonts and the version of Graphviz.
#[test]
#[ignore = "needs dot"]
fn each_picture_says_what_its_dump_does() {
    fn words(picture: &str) -> Vec<&str> {
        let texts = picture.lines().filter_map(|line| line.strip_suffix("</text>"));
        let mut words: Vec<_> = texts.filter_map(|text| text.rsplit('>').next()).collect();
        words.sort_unstable();
        words
    }
    for (name, arguments) in PICTURES {
        let picture = sandbox().shell(&format!("$EXPRSC dump {arguments} | dot -Tsvg")).output();
        assert!(!words(&picture).is_empty());
        keep_true(&format!("docs/images/{name}.svg"), &picture, words);
    }
}
