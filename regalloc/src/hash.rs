//! The one place that names `fxhash`, so that the hasher can be replaced in a line.

pub(crate) type Map<K, V> = fxhash::FxHashMap<K, V>;
pub(crate) type HashSet<T> = fxhash::FxHashSet<T>;
