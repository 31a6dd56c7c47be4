//! Each sort that the standard library makes for a type adds kilobytes to the wasm. These share one.

/// Stable.
pub fn sort_by<T, K: Into<u128>>(items: &mut [T], key: impl Fn(&T) -> K) {
    items.sort_by_cached_key(|item| key(item).into());
}

/// In order of their keys, each once.
pub fn sorted<T: PartialEq, K: Into<u128>>(mut items: Vec<T>, key: impl Fn(&T) -> K) -> Vec<T> {
    sort_by(&mut items, key);
    items.dedup();
    items
}
