//! A parallel sort that the clock can end.

use std::cmp::Ordering;

use npp_core::{Stop, Watch, sorting};

use super::pairs::Entry;
use crate::threads;
use crate::word::Word;

/// This many entries fit the cache, and are sorted in one go.
const SMALL: usize = 1 << 13;
/// Fewer are left to the standard library, and so are keys of which more than this share a cell.
const FEW: usize = 32;
const SAMPLES: usize = 63;

/// Ascending, with each key once. Of equal keys the lowest origin stays, so the result does not
/// depend on the order in which the standard library's sort leaves them.
pub(super) fn sort_distinct<W: Word>(
    entries: &mut Vec<Entry<W>>,
    watch: &Watch,
) -> Result<(), Stop> {
    sort(entries, watch)?;
    entries.dedup_by(|later, kept| {
        let is_repeat = later.key == kept.key;
        if is_repeat {
            kept.origin = kept.origin.min(later.origin);
        }
        is_repeat
    });
    Ok(())
}

fn sort<W: Word>(entries: &mut [Entry<W>], watch: &Watch) -> Result<(), Stop> {
    if entries.len() <= SMALL {
        sort_small(entries);
        return Ok(());
    }
    watch.check()?;
    let mut samples: Vec<_> =
        entries.iter().step_by(entries.len() / SAMPLES).map(|entry| entry.key).collect();
    sorting::sort_by(&mut samples, Ord::cmp);
    let pivot = samples[SAMPLES / 2];
    match partition(entries, pivot) {
        0 => {
            let equal = partition(entries, pivot + W::ONE);
            sort(&mut entries[equal..], watch)
        }
        below => {
            let (low, high) = entries.split_at_mut(below);
            let (low, high) = threads::join(|| sort(low, watch), || sort(high, watch));
            low.and(high)
        }
    }
}

/// Deals the entries into about as many cells by their leading bits, which leaves little for insertion to do.
fn sort_small<W: Word>(entries: &mut [Entry<W>]) {
    if entries.len() <= FEW {
        return sort_plainly(entries);
    }
    let ends = (entries[0].key, entries[0].key);
    let (least, most) = entries
        .iter()
        .fold(ends, |(least, most), entry| (least.min(entry.key), most.max(entry.key)));
    let cell_bits = u64::from(entries.len().ilog2()) + 2;
    let shift = (most - least).bits().saturating_sub(cell_bits);
    let cells: Vec<_> =
        entries.iter().map(|entry| (entry.key - least).bits_from(shift) as u16).collect();
    let mut starts = vec![0u16; (most - least).bits_from(shift) as usize + 1];
    cells.iter().for_each(|&cell| starts[usize::from(cell)] += 1);
    if starts.iter().fold(0, |most, &count| most.max(count)) > FEW as u16 {
        return sort_plainly(entries);
    }
    starts.iter_mut().fold(0, |end, start| end + std::mem::replace(start, end));
    let unsorted = entries.to_vec();
    for (entry, cell) in unsorted.into_iter().zip(cells) {
        let start = &mut starts[usize::from(cell)];
        entries[usize::from(*start)] = entry;
        *start += 1;
    }
    sorting::sort_by_insertion(entries, by_key);
}

fn sort_plainly<W: Word>(entries: &mut [Entry<W>]) {
    sorting::sort_unstable_by(entries, by_key);
}

#[inline]
fn by_key<W: Word>(first: &Entry<W>, second: &Entry<W>) -> Ordering {
    first.key.cmp(&second.key)
}

/// Moves the entries below `pivot` to the front, without a branch, and counts them.
fn partition<W: Word>(entries: &mut [Entry<W>], pivot: W) -> usize {
    let mut below = 0;
    for index in 0..entries.len() {
        let is_below = entries[index].key < pivot;
        entries.swap(below, index);
        below += usize::from(is_below);
    }
    below
}

#[cfg(test)]
mod tests {
    use npp_core::{Instance, Limits, Run};

    use super::*;

    #[test]
    fn a_small_sort_agrees_with_the_standard_one() {
        let mut stream = npp_core::Stream::keyed(&[]);
        for (length, shift) in [0, 33, 700, SMALL]
            .into_iter()
            .flat_map(|length| [2, 40, 55, 62].map(|shift| (length, shift)))
        {
            let mut keys: Vec<_> = (0..length).map(|_| stream.word() >> shift).collect();
            let mut entries: Vec<_> = keys.iter().map(|&key| Entry { key, origin: !key }).collect();
            sort_small(&mut entries);
            keys.sort_unstable();
            assert!(
                entries
                    .iter()
                    .map(|entry| (entry.key, !entry.origin))
                    .eq(keys.iter().map(|&key| (key, key)))
            );
        }
    }

    #[test]
    fn of_equal_keys_the_lowest_origin_stays_in_any_order() {
        let instance = Instance::new("", [1]).unwrap();
        let sorted = Run::conduct(&instance, "", 1, &Limits::default(), |run| {
            for length in [1000, 5 * SMALL as u64] {
                let mut entries: Vec<_> =
                    (0..length).map(|origin| Entry { key: origin % 300, origin }).collect();
                run.stream().shuffle(&mut entries);
                sort_distinct(&mut entries, &run.watch())?;
                let kept = entries.iter().map(|entry| (entry.key, entry.origin));
                assert!(kept.eq((0..300).map(|key| (key, key))));
            }
            run.report(vec![0])
        });
        assert!(sorted.is_ok());
    }
}
