//! Graphviz accepts what `dump cfg` and `dump conflicts` print.

use crate::sandbox::{Sandbox, files, repository};

/// A careful layout of the larger examples takes about a minute, and any layout will do here.
const HASTY_DOT: &str = "dot -Gnslimit=0.1 -Gnslimit1=0.1 -Gmclimit=0.01 -Gsplines=false -Tsvg";

/// The SVG of both graphs.
fn draw(sandbox: &Sandbox, arguments: &str) -> [String; 2] {
    ["cfg", "conflicts"].map(|stage| {
        sandbox
            .shell(&format!("$EXPRSC dump {stage} {arguments} -o graph && {HASTY_DOT} graph"))
            .output()
    })
}

#[test]
fn each_function_is_a_cluster_of_the_conflict_graph() {
    let sandbox = Sandbox::with("main.exprs", "(module (define (f x) (+ x 1)) (f 2))");
    let graph = sandbox.exprsc("dump conflicts -O0").output();
    assert!(graph.contains("subgraph cluster_1 {\n        label=\"f\""), "{graph}");
}

#[test]
#[ignore = "needs dot"]
fn every_example_is_drawn() {
    for path in files(&repository("examples")).iter().filter(|path| path.is_file()) {
        let is_values = path.extension().is_some_and(|extension| extension == "values");
        let sandbox = Sandbox::with("main", std::fs::read(path).unwrap());
        for picture in draw(&sandbox, if is_values { "main --lang values" } else { "main" }) {
            assert!(picture.contains("class=\"node\""), "{path:?}");
        }
    }
}

#[test]
#[ignore = "needs dot"]
fn awkward_names_are_drawn_as_they_are() {
    let program = r#"exprsc-ir 1
        function @main() { x = call @<=(1)  tail @"a\"b"(x) }
        function @<=(x) { tail @"&lt;\\N"(x) }
        function @"a\"b"(x) { return x }
        function @"&lt;\\N"(x) { return x }"#;
    let [cfg, conflicts] = draw(&Sandbox::with("names.ir", program), "names.ir -O0");
    for name in ["&lt;=", r"a\&quot;b", r"&amp;lt;\\N"] {
        assert!(cfg.contains(name), "{name} is not in {cfg}");
    }
    for name in ["&lt;=", "a&quot;b", r"&amp;lt;\N"] {
        assert!(conflicts.contains(name), "{name} is not in {conflicts}");
    }
}
