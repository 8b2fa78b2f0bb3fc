//! Makes the runtime's object fit to be linked with libc.
//!
//! To stand alone, the runtime defines `_start`, `memcpy` and a few more of libc's names. Those
//! definitions become references, so that the runtime and C code both get libc's.

use object::LittleEndian as Order;
use object::elf::{self, FileHeader64, SectionHeader64, Sym64};
use object::pod::{from_bytes, slice_from_all_bytes_mut, slice_from_bytes};

/// The runtime's own names begin so, but for the one that libc calls.
const OWN: [&[u8]; 2] = [b"exprsc_", b"main\0"];
/// It is never called, so it must not bring in a library.
const UNUSED: &[u8] = b"_Unwind_Resume\0";

pub(super) fn yielding_to_libc(runtime: &[u8]) -> Vec<u8> {
    let mut changed = runtime.to_vec();
    undefine(runtime, &mut changed).expect("the embedded runtime is an ELF object");
    changed
}

fn undefine(original: &[u8], changed: &mut [u8]) -> Option<()> {
    let (header, _) = from_bytes::<FileHeader64<Order>>(original).ok()?;
    let table = original.get(header.e_shoff.get(Order) as usize..)?;
    let count = header.e_shnum.get(Order).into();
    let (sections, _) = slice_from_bytes::<SectionHeader64<Order>>(table, count).ok()?;
    let range = |section: &SectionHeader64<Order>| {
        let start = section.sh_offset.get(Order) as usize;
        start..start + section.sh_size.get(Order) as usize
    };
    let symbols = sections.iter().find(|section| section.sh_type.get(Order) == elf::SHT_SYMTAB)?;
    let names = original.get(range(sections.get(symbols.sh_link.get(Order) as usize)?))?;
    for symbol in slice_from_all_bytes_mut::<Sym64<Order>>(changed.get_mut(range(symbols))?).ok()? {
        let name = names.get(symbol.st_name.get(Order) as usize..)?;
        if symbol.st_bind() == elf::STB_GLOBAL && !OWN.iter().any(|own| name.starts_with(own)) {
            // A type here would override libc's, whose `memcpy` is an indirect function.
            let binding = if name.starts_with(UNUSED) { elf::STB_WEAK } else { elf::STB_GLOBAL };
            symbol.set_st_info(binding, elf::STT_NOTYPE);
            symbol.st_shndx.set(Order, elf::SHN_UNDEF);
            symbol.st_value.set(Order, 0);
            symbol.st_size.set(Order, 0);
        }
    }
    Some(())
}
