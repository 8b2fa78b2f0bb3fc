use super::*;

fn expander() -> Expander {
    let mut expander = Expander::default();
    expander.sources.add("main.scm", String::new());
    expander
}

#[test]
fn every_library_expands_and_defines_what_it_exports() {
    let (mut expander, mut missing) = (expander(), Vec::new());
    for name in catalogue::names() {
        let module = expander.standard_module(&name).unwrap_or_else(|| panic!("{name}"));
        expander.follow_imports(module);
        expander.read_body(module);
        for &(symbol, meaning) in expander.standard_exports(&name).unwrap().iter() {
            if let Meaning::Unbound(_) = expander.resolved(meaning) {
                missing.push(format!("{name} {}", expander.syntax.name(symbol)));
            }
        }
    }
    let everything = expander.top_level.waiting.keys().copied().collect();
    assert!(expander.reach(everything).len() > 500);
    let messages = expander.diagnostics.render(&expander.sources, false);
    assert!(messages.is_empty() && missing.is_empty(), "{messages}{missing:?}");
}

#[test]
fn each_library_is_at_the_path_of_its_name_and_only_the_core_sees_the_primitives() {
    for name in catalogue::names() {
        let (_, text) = catalogue::library(&name).unwrap();
        assert!(text.contains(&format!("\n(define-library {name}")), "{name}");
        assert!(name.starts_with("(core ") || !text.contains(PRIMITIVES), "{name}");
    }
}

#[test]
fn importing_a_library_reads_no_other() {
    let mut expander = expander();
    expander.standard_exports("(srfi 1)").unwrap();
    assert_eq!(expander.sources.names().collect::<Vec<_>>()[1..], ["runtime/scheme/srfi/1.sld"]);
}
