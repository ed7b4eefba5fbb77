//! Sorts that are quick to compile.
//!
//! The standard library's sort is compiled anew for each type and each closure, which takes a fifth of a second
//! every time. Here it orders places by a dynamic comparison, and so is compiled once.

use std::cmp::Ordering;

/// So few are sorted by insertion, which allocates nothing.
const FEW: usize = 16;
/// Larger items cost more to move than a dynamic comparison does.
const MOST_MOVED_BYTES: usize = 40;

/// For hot code: small items get a sort of their own. Equal ones end in any order.
#[inline]
pub fn sort_unstable<T: Ord>(items: &mut [T]) {
    sort_unstable_by(items, T::cmp);
}

/// Like [`sort_unstable`], in a given order.
#[inline]
pub fn sort_unstable_by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    if const { size_of::<T>() <= MOST_MOVED_BYTES } {
        items.sort_unstable_by(compare);
    } else {
        sort_by(items, compare);
    }
}

/// Equal items keep their order.
#[inline]
pub fn sort_by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    sort_by(items, |first, second| key(first).cmp(&key(second)));
}

/// Equal items keep their order.
pub fn sort_by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    if items.len() <= FEW {
        return sort_by_insertion(items, compare);
    }
    let mut sources = order(items.len(), &|first, second| compare(&items[first], &items[second]));
    // Each cycle of the permutation is followed once. A place that has its item is its own source.
    for start in 0..items.len() {
        let mut place = start;
        while sources[place] != start && sources[place] != place {
            let source = std::mem::replace(&mut sources[place], place);
            items.swap(place, source);
            place = source;
        }
        sources[place] = place;
    }
}

/// For items that are few, or nearly in order.
#[inline]
pub fn sort_by_insertion<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    for next in 1..items.len() {
        let mut place = next;
        while place > 0 && compare(&items[place], &items[place - 1]).is_lt() {
            items.swap(place - 1, place);
            place -= 1;
        }
    }
}

#[inline(never)]
fn order(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut places = Vec::from_iter(0..count);
    places.sort_by(|&first, &second| compare(first, second));
    places
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Stream;

    #[test]
    fn they_give_what_the_standard_librarys_stable_sort_gives() {
        let mut stream = Stream::keyed(&[]);
        for count in (0..60).chain([1000]) {
            for keys in [1, 3, 1000] {
                let items = Vec::from_iter((0..count).map(|place| (stream.below(keys), place)));
                let (mut expected, mut by_key) = (items.clone(), items.clone());
                expected.sort_by_key(|item| item.0);
                sort_by_key(&mut by_key, |item| item.0);
                assert_eq!(by_key, expected);
                let mut large = Vec::from_iter(items.iter().map(|&item| [item; 4]));
                sort_unstable(&mut large);
                assert!(large.iter().map(|item| item[3]).eq(expected));
            }
        }
    }
}
