//! The one place in this crate that names its hasher.

pub(crate) type Map<K, V> = fxhash::FxHashMap<K, V>;
pub(crate) type Set<T> = fxhash::FxHashSet<T>;
