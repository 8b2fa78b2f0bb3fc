//! Checks a program's tables, and that what a constant or an operation names is in them.

use exprsc_runtime::layout::{FIXNUM_MAX, FIXNUM_MIN, RECORD_FIELD_BITS};

use super::class::{Class, same_class};
use super::{Check, require};
use crate::hash::Map;
use crate::{
    Constant, Datum, ForeignFunction, ForeignType, Function, FunctionId, Procedure, Program,
    RecordId,
};

pub(super) fn statics(program: &Program) -> Check {
    require(!program.functions.is_empty(), "the program has no function")?;
    let symbols: Map<_, _> = program.symbols.iter().zip(0..).collect();
    require(symbols.len() == program.symbols.len(), "two symbols have one name")?;
    let small = program.records.iter().all(|record| record.fields >> RECORD_FIELD_BITS == 0);
    require(small, "a record has too many fields")?;
    for ForeignFunction { name, parameters, result, .. } in &program.foreigns {
        require(!name.is_empty() && !name.contains('\0'), "no C function has such a name")?;
        let is_short = parameters.len() <= ForeignFunction::MOST_PARAMETERS;
        require(is_short, "a C function has too many parameters")?;
        require(*result != Some(ForeignType::Bytes), "only a parameter is `bytes`")?;
    }
    for (id, datum) in program.data.iter_enumerated() {
        let field = |&field: &Constant| {
            let earlier = !matches!(field, Constant::Data(other) if other >= id);
            require(earlier, "data may refer only to earlier data")?;
            same_class(constant(program, field)?, Class::Tagged)
        };
        let fixnums = FIXNUM_MIN.into()..=FIXNUM_MAX.into();
        let is_fixnum = matches!(datum, Datum::Bignum(n) if fixnums.contains(n));
        let checked = require(!is_fixnum, "a bignum lies outside the fixnums")
            .and_then(|()| datum.fields().iter().try_for_each(field));
        checked.map_err(|problem| format!("{problem}, in &{}", id.index()))?;
    }
    Ok(())
}

pub(super) fn constant(program: &Program, constant: Constant) -> Check<Class> {
    match constant {
        Constant::Fixnum(n) => {
            require((FIXNUM_MIN..=FIXNUM_MAX).contains(&n), "a fixnum has 61 bits")
        }
        Constant::Error(id) => require(id < program.failures.len(), "there is no such failure"),
        Constant::Data(id) => require(id < program.data.len(), "there is no such datum"),
        Constant::Symbol(id) => require(id < program.symbols.len(), "there is no such symbol"),
        Constant::Procedure(id) => {
            require(procedure(program, id)?.captures == 0, "a constant procedure captures nothing")
        }
        _ => Ok(()),
    }?;
    Ok(constant.representation().into())
}

pub(super) fn function(program: &Program, id: FunctionId) -> Check<&Function> {
    let found = program.functions.get(id).filter(|function| !function.blocks.is_empty());
    found.ok_or_else(|| "there is no such function".into())
}

pub(super) fn procedure(program: &Program, id: FunctionId) -> Check<Procedure> {
    function(program, id)?.procedure.ok_or_else(|| "the function is not a procedure".into())
}

pub(super) fn record_fields(program: &Program, id: RecordId) -> Check<u32> {
    Ok(program.records.get(id).ok_or("there is no such record")?.fields)
}
