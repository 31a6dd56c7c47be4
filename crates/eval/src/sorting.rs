//! Shared sorting routines. Each instantiation of the standard library's sort adds kilobytes to the
//! wasm, so these all use one.

/// Sorts `items` stably by an integer key.
pub fn sort_by<T, K: Into<u128>>(items: &mut [T], key: impl Fn(&T) -> K) {
    if !items.is_sorted_by_key(|item| key(item).into()) {
        items.sort_by_cached_key(|item| key(item).into());
    }
}

/// Sorts `items` by an integer key, and removes adjacent duplicates.
pub fn sorted<T: PartialEq, K: Into<u128>>(mut items: Vec<T>, key: impl Fn(&T) -> K) -> Vec<T> {
    sort_by(&mut items, key);
    items.dedup();
    items
}
