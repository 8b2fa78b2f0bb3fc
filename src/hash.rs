//! The one place in this crate that names its hasher.

pub(crate) type Map<K, V> = fxhash::FxHashMap<K, V>;
pub(crate) type Set<T> = fxhash::FxHashSet<T>;

/// For keys that are text. fxhash crowds numbered names, like `f1` to `f99999`, into few buckets.
pub(crate) type TextMap<K, V> = std::collections::HashMap<K, V>;
