//! What `dump cfg` and `dump conflicts` choose to draw, and that Graphviz accepts it.

use crate::sandbox::{Sandbox, files, repository};

/// The SVG of both graphs.
fn draw(sandbox: &Sandbox, arguments: &str) -> [String; 2] {
    ["cfg", "conflicts"].map(|stage| {
        let dump = format!("$EXPRSC dump {stage} {arguments} -o graph 2>advice");
        sandbox.shell(&format!("{dump} && dot -Tsvg graph")).output()
    })
}

fn queens() -> Sandbox {
    Sandbox::with("main.exprs", std::fs::read(repository("examples/queens.exprs")).unwrap())
}

fn count_nodes(graph: &str) -> usize {
    graph.matches(" fillcolor=").count()
}

#[test]
fn a_spill_is_named_with_its_cause() {
    let source = "(module\n(define (sum n)\n(if (eq? n 0) 0 (- n (sum (- n 1)))))\n(sum 9))";
    let graph = Sandbox::with("main.exprs", source).exprsc("dump conflicts -O0").output();
    for words in
        ["Spilled: n", "after a call here (to @sum)", "line 3: (sum (- n 1))", "No conflicts:"]
    {
        assert!(graph.contains(words), "{words} is not in {graph}");
    }
    let crowded = queens().exprsc("dump conflicts --function solve --registers 4").output();
    assert!(crowded.contains("too few registers"), "{crowded}");
}

#[test]
fn a_large_graph_is_drawn_in_part() {
    let sandbox = queens();
    let dump = |flags: &str| sandbox.exprsc(&format!("dump {flags} --function solve")).output();
    let (part, whole) = (dump("conflicts"), dump("conflicts --whole"));
    assert!(part.contains(" busiest of ") && count_nodes(&part) * 2 < count_nodes(&whole));
    let around = dump("conflicts --variable other.4");
    assert!(around.contains("<b>other.4</b>") && !around.contains("<b>other</b>"), "{around}");
    assert!(around.contains("<b>distance</b>") && count_nodes(&around) < count_nodes(&part));

    let complaint = sandbox.exprsc("dump cfg --function solve --loop b0");
    complaint.fails(2, "no loop begins at a block named `b0`; try b1 (line 18) in `solve`");
    let hint = complaint.stderr.rsplit_once(" (line 9)").unwrap().0;
    let header = hint.rsplit(' ').next().unwrap();
    let inner = dump(&format!("cfg --loop {header}"));
    assert!(inner.contains("; line 11: ") && count_nodes(&inner) * 3 < count_nodes(&dump("cfg")));
    assert!(dump(&format!("conflicts --loop {header}")).contains("<b>distance"));

    sandbox.exprsc("dump conflicts --variable plaed").fails(2, "did you mean `placed`?");
    sandbox.exprsc("dump asm --whole").fails(2, "are for `cfg` and `conflicts`");
}

#[test]
fn too_large_a_graph_suggests_one_function() {
    let procedures: String = (0..200).map(|n| format!("(define (f{n} x) (+ x {n}))")).collect();
    let sandbox = Sandbox::with("main.exprs", format!("(module {procedures} 1)"));
    for stage in ["cfg", "conflicts"] {
        let outcome = sandbox.exprsc(&format!("dump {stage} -O0"));
        assert!(outcome.status == Some(0) && outcome.stderr.contains("`--function NAME`"));
    }
}

#[test]
fn a_library_function_is_shown_if_it_holds_the_users_code_or_is_named() {
    let source = "(write (map (lambda (x) (write x) (* x 37)) (read)))";
    let sandbox = Sandbox::with("main.scm", source);
    let graph = sandbox.exprsc("dump cfg").output();
    assert!(graph.contains("(* x 37)") && !graph.contains("function @write"), "{graph}");
    assert!(sandbox.exprsc("dump cfg -O0 --function write").output().contains("function @write"));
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
