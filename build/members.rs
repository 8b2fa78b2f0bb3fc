//! Trims an archive. Every link pays for its size, so only the members that the runtime needs are
//! kept, stripped.

use std::collections::{BTreeMap, BTreeSet};

use object::build::elf::{Builder, SectionData};
use object::read::archive::{ArchiveFile, ArchiveOffset};

use crate::Result;

/// The members of an archive that the symbol `entry` leads to, stripped.
pub(crate) fn needed_members(bytes: &[u8], entry: &str) -> Result<Vec<Vec<u8>>> {
    let archive = ArchiveFile::parse(bytes)?;
    let mut definitions = BTreeMap::new();
    for symbol in archive.symbols()?.into_iter().flatten() {
        let symbol = symbol?;
        definitions.entry(symbol.name()).or_insert(symbol.offset().0);
    }
    let (mut members, mut taken) = (Vec::new(), BTreeSet::new());
    let mut wanted = vec![*definitions.get(entry.as_bytes()).ok_or("the archive has no entry")?];
    while let Some(offset) = wanted.pop() {
        if taken.insert(offset) {
            let mut member = Builder::read(archive.member(ArchiveOffset(offset))?.data(bytes)?)?;
            let undefined = member.symbols.iter().filter(|symbol| symbol.section.is_none());
            wanted.extend(undefined.filter_map(|symbol| definitions.get(symbol.name.as_slice())));
            strip(&mut member);
            let mut stripped = Vec::new();
            member.write(&mut stripped)?;
            members.push(stripped);
        }
    }
    Ok(members)
}

/// Drops the sections that a running program has no use for, but for the note that ends backtraces.
fn strip(member: &mut Builder<'_>) {
    for section in &mut member.sections {
        let name = section.name.strip_prefix(b".rela").unwrap_or(&section.name);
        let unused = [".debug", ".eh_frame", ".comment", ".llvm"];
        let is_unused = unused.iter().any(|start| name.starts_with(start.as_bytes()));
        section.delete = is_unused && name != b".debug_frame";
    }
    member.delete_orphans();
    // LLVM keeps the names of sections among those of symbols, but the writer wants a table for
    // each.
    if !member.sections.iter().any(|section| matches!(section.data, SectionData::SectionString)) {
        let names = member.sections.add();
        names.name = ".shstrtab".into();
        names.sh_type = object::elf::SHT_STRTAB;
        names.data = SectionData::SectionString;
    }
}
