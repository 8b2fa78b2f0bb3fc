//! The symbols under which named things are printed: their source names, made unique.

use index_vec::{IndexVec, index_vec};

use super::lexer::{self, FOREIGN, FUNCTION, GLOBAL, RECORD, SYMBOL};
use crate::hash::TextMap;
use crate::{ForeignId, FunctionId, GlobalId, Program, RecordId, SymbolId};

pub(super) struct Names {
    pub(super) functions: IndexVec<FunctionId, String>,
    pub(super) globals: IndexVec<GlobalId, String>,
    pub(super) symbols: IndexVec<SymbolId, String>,
    pub(super) records: IndexVec<RecordId, String>,
    pub(super) foreigns: IndexVec<ForeignId, String>,
}

impl Names {
    /// Numbers namesakes in the order of the text, so that parsing it does not change them.
    pub(super) fn new(program: &Program) -> Names {
        let mut seen = TextMap::default();
        let mut unique = |sigil, name| {
            let ordinal = seen.entry((sigil, name)).and_modify(|n| *n += 1).or_insert(1);
            symbol(sigil, name, *ordinal)
        };
        let globals = program.globals.iter().map(|name| unique(GLOBAL, &**name)).collect();
        let symbols = program.symbols.iter().map(|name| unique(SYMBOL, name)).collect();
        let records = program.records.iter().map(|record| unique(RECORD, &record.name)).collect();
        let foreigns = program.foreigns.iter().map(|it| unique(FOREIGN, &it.name)).collect();
        let mut functions = index_vec![String::new(); program.functions.len()];
        for id in sections(program).into_iter().flatten() {
            functions[id] = unique(FUNCTION, &program.functions[id].name);
        }
        Names { functions, globals, symbols, records, foreigns }
    }
}

/// The entry and the user's functions, then the library's.
pub(super) fn sections(program: &Program) -> [Vec<FunctionId>; 2] {
    let early = |&id: &FunctionId| id == Program::ENTRY || !program.functions[id].library;
    program.functions.indices().partition(early).into()
}

fn symbol(sigil: char, name: &str, ordinal: usize) -> String {
    let mut text = String::from(sigil);
    if !name.is_empty() && name.chars().all(lexer::is_bare) {
        text += name;
    } else {
        lexer::push_quoted(&mut text, '"', name);
    }
    if ordinal > 1 { format!("{text}#{ordinal}") } else { text }
}
