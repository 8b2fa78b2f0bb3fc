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
    /// Names a global variable.
    pub struct GlobalId = u32;
}
index_vec::define_index_type! {
    /// Names a call that has been inlined into one function.
    pub struct InlinedId = u32;
}
index_vec::define_index_type! {
    /// Names a variable of the source, within one function.
    pub struct VariableId = u32;
}
index_vec::define_index_type! {
    /// Names a C function.
    pub struct ForeignId = u32;
}
