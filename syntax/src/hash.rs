//! The one place in this crate that names its hasher.

use foldhash::fast::FixedState;

pub(crate) type Map<K, V> = hashbrown::HashMap<K, V, FixedState>;
pub(crate) type Set<T> = hashbrown::HashSet<T, FixedState>;
