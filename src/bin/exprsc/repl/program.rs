//! The source of the evaluator.

/// It is absolute, so that every folder shares one entry of the cache.
pub(super) const NAME: &str = "/exprsc/repl.scm";

/// The paths of the built-in files, without a second copy of their texts.
const PATHS: [&str; FILES.len()] = {
    let (mut paths, mut index) = ([""; FILES.len()], 0);
    while index < paths.len() {
        paths[index] = FILES[index].0;
        index += 1;
    }
    paths
};
const FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/scheme.rs"));

/// A plain file, since evaluated code then sees what one does. It defines and imports nothing, so
/// that is all it sees. The call of `environment` that is never made includes every public library.
pub(super) fn source() -> String {
    let is_public =
        |path: &&str| ["scheme/", "srfi/", "exprsc/"].iter().any(|it| path.starts_with(it));
    let libraries = PATHS.into_iter().filter(is_public).filter_map(|it| it.strip_suffix(".sld"));
    let sets: String = libraries.map(|path| format!(" '({})", path.replace('/', " "))).collect();
    format!(
        "(lambda () (environment{sets}))
         ((eval 'run-repl (environment '(exprsc repl))) (interaction-environment))"
    )
}
