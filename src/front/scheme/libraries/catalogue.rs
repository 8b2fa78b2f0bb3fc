//! The files of the built-in libraries: those of `runtime/scheme`, which `build.rs` embeds.

/// The path of each file below [`FOLDER`], and its text, in the order of their paths.
const FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/scheme.rs"));
/// What messages and line tables put before those paths.
pub(super) const FOLDER: &str = "runtime/scheme/";

/// The libraries that a file of the program's own cannot replace, and whose keywords a plain file
/// sees until it defines them again. Any other gives way to the program, so adding one breaks none.
#[rustfmt::skip]
const ESTABLISHED: &[&str] = &[
    "(scheme base)", "(scheme case-lambda)", "(scheme char)", "(scheme complex)", "(scheme cxr)",
    "(scheme file)", "(scheme inexact)", "(scheme lazy)", "(scheme process-context)",
    "(scheme read)", "(scheme time)", "(scheme write)", "(scheme r5rs)", "(srfi 1)", "(srfi 6)",
    "(srfi 8)", "(srfi 9)", "(srfi 11)", "(srfi 16)", "(srfi 23)", "(srfi 34)", "(srfi 39)",
    "(srfi 69)", "(srfi 87)", "(srfi 98)", "(exprsc control)", "(exprsc match)",
];
const TEXTBOOK: &str = "(exprsc textbook)";

pub(super) fn file(path: &str) -> Option<&'static str> {
    FILES.iter().find(|&&(name, _)| name == path).map(|&(_, text)| text)
}

/// The path and the text of the library `name`, which is written as in `(srfi 1)`.
pub(super) fn library(name: &str) -> Option<(String, &'static str)> {
    let path = name.strip_prefix('(')?.strip_suffix(')')?.replace(' ', "/") + ".sld";
    let text = file(&path).filter(|_| !name.contains('/'))?;
    Some((path, text))
}

pub(super) fn names() -> impl Iterator<Item = String> {
    let name = |path: &str| Some(format!("({})", path.strip_suffix(".sld")?.replace('/', " ")));
    FILES.iter().filter_map(move |&(path, _)| name(path))
}

/// Whether `name` is that of a built-in library which a program may import.
pub(super) fn is_public(name: &str) -> bool {
    ["(scheme ", "(srfi ", "(exprsc "].iter().any(|start| name.starts_with(start))
        && library(name).is_some()
}

pub(super) fn is_established(name: &str) -> bool {
    ESTABLISHED.contains(&name)
}

/// Whether `name` is that of a library of the report.
pub(super) fn is_of_report(name: &str) -> bool {
    is_established(name) && name.starts_with("(scheme ")
}

/// The number of the SRFI that the library `name` is, or is a part of.
pub(super) fn srfi_number(name: &str) -> Option<u32> {
    name.strip_prefix("(srfi ")?.split([' ', ')']).next()?.parse().ok()
}

/// The public libraries, in the order in which a hint prefers them.
pub(super) fn public_names() -> Vec<String> {
    let mut names: Vec<String> = names().filter(|name| is_public(name)).collect();
    names.sort_by_key(|name| {
        let established = ESTABLISHED.iter().position(|other| other == name);
        (established.unwrap_or(usize::MAX), srfi_number(name).unwrap_or(u32::MAX))
    });
    names
}

/// The libraries that a plain file sees. Of two that share a name, it sees the earlier.
pub(super) fn plain_names() -> Vec<String> {
    let mut names = public_names();
    names.retain(|name| is_of_report(name) || srfi_number(name).is_some() || name == TEXTBOOK);
    names.sort_by_key(|name| (!is_established(name), name != TEXTBOOK));
    names
}
