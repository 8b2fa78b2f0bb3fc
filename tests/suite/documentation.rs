//! The examples and the manual say what is so.

use std::fs;
use std::path::{Path, PathBuf};

use crate::case::{Case, Mode, check};
use crate::sandbox::{Sandbox, files, repository};

/// A case for a program that states its own result, in a comment `; prints: RESULT`.
fn self_describing(name: String, program: &str) -> Case {
    let result = program.split_once("; prints: ").and_then(|(_, rest)| rest.lines().next());
    let out = format!("{}\n", result.unwrap_or_else(|| panic!("{name} states no result")));
    let flags = if name.ends_with("values") { "--lang values" } else { "" }.into();
    Case { name, program: program.into(), out, flags, ..Case::default() }
}

fn page(name: &str) -> String {
    fs::read_to_string(repository(&format!("docs/{name}.md"))).unwrap()
}

/// Those that take input state their usage instead, and are tested in `tools`.
#[test]
fn every_example_prints_what_it_says() {
    let paths = files(&repository("examples"));
    let case = |path: &PathBuf| {
        let program = fs::read_to_string(path).unwrap();
        let is_tool = program.contains(";;; usage: ");
        (!is_tool).then(|| self_describing(path.display().to_string(), &program))
    };
    check(&paths.iter().filter_map(case).collect::<Vec<_>>(), Mode::default());
}

/// The programs in a part of a page.
fn blocks(text: &str, language: &str) -> Vec<Case> {
    let case = |(index, block): (usize, &str)| {
        self_describing(format!("block {index} of {language}"), block.split_once("```").unwrap().0)
    };
    text.split("```scheme\n").enumerate().skip(1).map(case).collect()
}

#[test]
fn every_program_in_the_language_pages_prints_what_it_says() {
    let (scheme, page) = (page("scheme"), page("language"));
    let (exprs, values) = page.split_once("\n## Values\n").unwrap();
    let cases = [blocks(exprs, "exprs"), blocks(values, "values"), blocks(&scheme, "scheme")];
    check(&cases.into_iter().flatten().collect::<Vec<_>>(), Mode::default());
}

#[test]
fn every_program_in_the_page_on_ports_prints_what_it_says() {
    check(&blocks(&page("ports"), "scheme"), Mode::default());
}

#[test]
fn every_program_in_the_pages_on_libraries_prints_what_it_says() {
    let cases =
        ["eval", "libraries", "macros", "textbook"].map(|name| blocks(&page(name), "scheme"));
    check(&cases.into_iter().flatten().collect::<Vec<_>>(), Mode::default());
}

#[test]
#[ignore = "needs cc"]
fn every_program_in_the_page_on_c_prints_what_it_says() {
    check(&blocks(&page("foreign"), "scheme"), Mode::default());
}

#[test]
fn the_tool_of_the_tutorial_does_what_its_page_shows() {
    let page = page("tutorial");
    let program = page.split_once("```scheme\n").unwrap().1.split_once("```").unwrap().0;
    let sandbox = Sandbox::new();
    sandbox.write("tally.scm", program);
    sandbox.write("words.txt", "to be or not to be\n");
    let counts = sandbox.exprsc("run tally.scm words.txt").output();
    assert!(page.contains(&format!("exprsc tally.scm\n{counts}```")), "{counts}");
    let error = sandbox.exprsc("run tally.scm missing.txt").stderr;
    assert!(page.contains(&format!("missing.txt\n{error}```")), "{error}");
}

/// The names of the libraries below `folder`, whose own name is `prefix`.
fn libraries(folder: &Path, prefix: &str) -> Vec<String> {
    let within = |path: PathBuf| {
        let name = format!("{prefix} {}", path.file_stem().unwrap().to_str().unwrap());
        match path.extension() {
            None => libraries(&path, &name),
            Some(extension) if extension == "sld" => vec![format!("({name})")],
            Some(_) => Vec::new(),
        }
    };
    files(folder).into_iter().flat_map(within).collect()
}

#[test]
fn the_page_of_libraries_has_every_public_one() {
    let page = page("libraries");
    for family in ["scheme", "srfi", "exprsc"] {
        let names = libraries(&repository(&format!("runtime/scheme/{family}")), family);
        assert!(!names.is_empty());
        for name in names {
            assert!(page.contains(&format!("`{name}`")), "{name} is missing");
        }
    }
}

/// A unit test beside the primitives checks that the table leaves no code out.
#[test]
fn every_example_in_the_table_of_errors_ends_with_its_code() {
    let page = page("language");
    let rows = page.lines().map(|line| line.split('|').map(str::trim).collect::<Vec<_>>());
    let cases = rows.filter_map(|cells| match cells[..] {
        ["", code, _, _, example, ""] if code.parse::<u8>().is_ok() => Some(Case {
            name: example.into(),
            program: format!("(module {})", example.trim_matches('`')),
            status: Some(code.into()),
            ..Case::default()
        }),
        _ => None,
    });
    check(&cases.collect::<Vec<_>>(), Mode::default());
}

#[test]
fn the_command_line_page_has_every_flag() {
    let page = page("command-line");
    for command in ["build", "run", "check", "dump", "explore", "repl"] {
        let help = Sandbox::new().exprsc(&format!("{command} -h")).output();
        let flags =
            help.lines().filter_map(|line| line.split([' ', ',']).find(|it| !it.is_empty()));
        for flag in flags.filter(|word| word.starts_with('-')) {
            assert!(page.contains(&format!("`{flag}")), "{flag} is missing");
        }
    }
}
