//! The numbers that name the parts of a program. Each indexes one table, and has a type of its own.

index_vec::define_index_type! {
    /// Names a value of one function, which is defined exactly once.
    pub struct Value = u32;
}
index_vec::define_index_type! {
    /// Names a block of one function.
    pub struct BlockId = u32;
}
index_vec::define_index_type! {
    /// Names a function of the program.
    pub struct FunctionId = u32;
}
index_vec::define_index_type! {
    /// Names a global variable.
    pub struct GlobalId = u32;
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
