//! `exprsc explore`: what the page holds, and how it behaves in a browser.

use std::os::unix::fs::MetadataExt;

use serde_json::{Value, json};

use crate::sandbox::{Sandbox, finish, repository};

/// Its comment and its names try to escape from the page, and are not all ASCII.
const PROGRAM: &str = r#";; </script><!-- <script>document.title = "broken"</script> λ → €
(module
  (define (<b>&amp n) (* n 37))
  (define (unused n) (+ n 1))
  (define (fib<= n)
    (if (<= n 1)
        (<b>&amp n)
        (+ (fib<= (- n 1)) (fib<= (- n 2)))))
  (fib<= 30))
"#;

fn page(sandbox: &Sandbox, arguments: &str) -> String {
    sandbox.exprsc(&format!("explore {arguments} -o -")).output()
}

fn document(page: &str, id: &str) -> Value {
    let rest = page.split_once(&format!(r#" id="{id}">"#)).unwrap().1;
    serde_json::from_str(rest.split_once('<').unwrap().0).unwrap()
}

#[test]
fn the_page_is_named_after_the_source_and_is_the_same_each_time() {
    let sandbox = Sandbox::with("fib.exprs", PROGRAM);
    sandbox.exprsc("explore fib.exprs").output();
    assert_eq!(sandbox.read("fib.html"), page(&sandbox, "fib.exprs").as_bytes());
    sandbox.exprsc("explore fib.exprs -o fib.exprs").fails(1, "it is the source");
    sandbox.write("fib.exprs", "(module totl)");
    sandbox.exprsc("explore fib.exprs").fails(1, "`totl` is not bound");
    assert!(sandbox.read("fib.html").starts_with(b"<!doctype html>"));
}

#[test]
fn the_source_and_its_name_stay_text() {
    let page = page(&Sandbox::with("<i>a\"b", PROGRAM), "<i>a\"b");
    let file = json!({ "name": "<i>a\"b", "start": 0, "text": PROGRAM });
    assert_eq!(document(&page, "index-0")["files"], json!([file]));
    assert!(!page.contains("<!--") && !page.contains("<b>&amp") && !page.contains("<i>"));
}

#[test]
fn each_procedure_is_traced_to_its_code() {
    let index = document(&page(&Sandbox::with("main.exprs", PROGRAM), ""), "index-0");
    let functions = |name: &str, key: &str| -> Vec<&str> {
        let procedures = index["procedures"].as_array().unwrap();
        let numbers = procedures.iter().find(|it| it["name"] == name).unwrap()[key].as_array();
        let symbol = |it: &Value| index["functions"][it.as_u64().unwrap() as usize].as_str();
        numbers.unwrap().iter().filter_map(symbol).collect()
    };
    assert!(functions("fib<=", "versions").contains(&"@fib<="));
    assert!(functions("<b>&amp", "versions").is_empty());
    assert!(functions("<b>&amp", "hosts").contains(&"@fib<="));
    assert!(functions("unused", "versions").is_empty() && functions("unused", "hosts").is_empty());
}

#[test]
fn a_lambda_is_not_lost_in_the_library() {
    let program = "(import (scheme base) (scheme write))
        (write (map (lambda (x) (write x) (cons x x)) '(1 2 3)))";
    let index = document(&page(&Sandbox::with("main.scm", program), ""), "index-0");
    let lambda = &index["procedures"][1];
    assert_eq!(lambda["span"][0], program.find("(lambda").unwrap());
    assert!(lambda["versions"] != json!([]) || lambda["hosts"] != json!([]), "{lambda}");
}

#[test]
fn a_procedure_that_is_only_a_loop_is_not_gone() {
    let program = "(define (total n) (do ((i 0 (+ i 1)) (sum 0 (+ sum i))) ((= i n) sum)))
        (define (depth x) (let walk ((x x)) (if (pair? x) (- 1 (walk (car x))) 0)))
        (write (total (depth (read))))";
    let index = document(&page(&Sandbox::with("main.scm", program), ""), "index-0");
    for procedure in index["procedures"].as_array().unwrap() {
        assert!(
            procedure["versions"] != json!([]) || procedure["hosts"] != json!([]),
            "{procedure}"
        );
    }
}

#[test]
fn ir_text_has_every_stage_but_the_trees() {
    let sandbox = Sandbox::with("main.exprs", PROGRAM);
    sandbox.exprsc("dump ssa -o text.ir").output();
    let page = page(&sandbox, "text.ir --target aarch64");
    let early = document(&page, "early-0");
    assert!(early["ssa"].is_array() && early["core"].is_null());
    assert!(document(&page, "late-0")["asm"].is_array());
}

#[test]
fn the_page_grows_linearly_with_nested_procedures() {
    let size = |depth: usize| {
        let program = format!("(module {}x{})", "(lambda (x) ".repeat(depth), ")".repeat(depth));
        page(&Sandbox::with("main.exprs", program), "-O0").len()
    };
    let [small, medium, large] = [100, 200, 300].map(size);
    assert!(large - medium < (medium - small) * 11 / 10, "{small}, {medium}, {large}");
}

/// Opens the page with `explorer.js` after it, and has that run `scenario`.
fn browse(program: &str, flags: &str, width: u32, scenario: &str) {
    let sandbox = Sandbox::with("main", program);
    let (page, driver) = (page(&sandbox, &format!("main {flags}")), include_str!("explorer.js"));
    sandbox.write("page.html", format!("{page}<script>{{{driver}\ndrive({scenario})}}</script>"));
    let mut chromium = sandbox.command("chromium");
    chromium.env("HOME", sandbox.path("")).args([
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--user-data-dir=profile",
        &format!("--window-size={width},900"),
        "--dump-dom",
    ]);
    // Chromium refuses to run as root with its sandbox on.
    if sandbox.path("page.html").metadata().unwrap().uid() == 0 {
        chromium.arg("--no-sandbox");
    }
    let outcome = finish(chromium.arg(format!("file://{}", sandbox.path("page.html").display())));
    let verdict =
        outcome.stdout.split_once("data-verdict=\"").and_then(|it| it.1.split('"').next());
    assert_eq!(verdict, Some("passed"), "{}", outcome.stderr);
}

#[test]
#[ignore = "needs chromium"]
fn source_and_code_light_each_other_up() {
    browse(PROGRAM, "--target x86_64 --registers 4", 1366, "linking");
}

#[test]
#[ignore = "needs chromium"]
fn the_passes_and_the_colouring_are_stepped_through() {
    browse(PROGRAM, "--target x86_64 --registers 4", 1366, "stepping");
}

#[test]
#[ignore = "needs chromium"]
fn no_text_is_clipped() {
    let program = std::fs::read_to_string(repository("examples/queens.exprs")).unwrap();
    for width in [1366, 390] {
        browse(&program, "", width, &format!("() => fitting({width})"));
    }
}

#[test]
#[ignore = "needs chromium"]
fn a_large_program_is_drawn_a_part_at_a_time() {
    let steps: String = (0..400).map(|n| format!("(define (f{n} x) (+ x {n}))\n")).collect();
    let calls: String = (300..400).map(|n| format!("\n(if (f{n} 1) {n} 0)")).collect();
    browse(&format!("(module {steps} (vector {calls}))"), "-O0", 1366, "largeProgram");
}
