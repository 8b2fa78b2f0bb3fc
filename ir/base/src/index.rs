//! The numbers that constants name things by. Each indexes one table, and has a type of its own.

index_vec::define_index_type! {
    /// Names a function of the program.
    pub struct FunctionId = u32;
}
index_vec::define_index_type! {
    /// Names a static object.
    pub struct DataId = u32;
}
index_vec::define_index_type! {
    /// Names an error value.
    pub struct FailureId = u32;
}
index_vec::define_index_type! {
    /// Names a symbol.
    pub struct SymbolId = u32;
}
index_vec::define_index_type! {
    /// Names a type of record.
    pub struct RecordId = u32;
}
