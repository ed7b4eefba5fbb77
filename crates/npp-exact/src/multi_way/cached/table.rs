//! Stored keys, each of which pairs with the streamed keys from itself to one width above.
//!
//! Nearly every streamed key pairs with none, and a bitmap says so in one load.

use std::ops::Range;

use crate::multi_way::subset::Subset;
use crate::word::Word;

/// With this many keys, the bitmap fills half of a common second-level cache.
pub(super) const USUAL_KEYS: u64 = 1 << 15;
/// More keys than this are stored a part at a time.
pub(super) const MOST_KEYS: usize = 1 << 17;
/// The bitmap has a word for each key, so about one streamed key in 64 passes by chance.
const WORD_BITS: u64 = 6;
/// Keys are crowded if they leave all but one word in this many empty.
const CROWDED_RATIO: usize = 16;
const NONE: u32 = u32::MAX;

/// The most memory that a table takes.
pub(super) fn bytes<W>() -> u64 {
    (MOST_KEYS * (size_of::<Subset<W>>() + size_of::<u64>() + 2 * size_of::<u32>())) as u64
}

pub(super) struct Table<W> {
    width: W,
    /// A key's cell is its bits from here up. A cell is wider than `width`, so an entry touches two at most.
    shift: u64,
    /// A bit for each cell that some entry touches. The cells wrap around.
    marks: Vec<u64>,
    /// For each word of the marks, the last entry that starts in it; for each entry, the one before.
    lasts: Vec<u32>,
    earlier: Vec<u32>,
    entries: Vec<Subset<W>>,
}

impl<W: Word> Table<W> {
    /// `streamed` is the range of the keys that will pass.
    pub(super) fn new(
        entries: impl Iterator<Item = Subset<W>>,
        count: usize,
        streamed: &Range<W>,
        width: W,
    ) -> Self {
        let words = count.next_power_of_two();
        let cell_bits = (streamed.end - streamed.start)
            .bits()
            .saturating_sub(u64::from(words.ilog2()) + WORD_BITS + 1);
        let mut table = Self {
            width,
            shift: cell_bits.max(width.bits()),
            marks: vec![0; words],
            lasts: vec![NONE; words],
            earlier: Vec::with_capacity(count),
            entries: Vec::with_capacity(count),
        };
        entries.for_each(|entry| table.insert(entry));
        // Nearly equal weights crowd the keys into a few cells, whose long chains every key would have to walk.
        if table.shift > width.bits()
            && CROWDED_RATIO * table.marks.iter().filter(|&&marks| marks != 0).count() < words
        {
            table.shift = width.bits();
            table.marks.fill(0);
            table.lasts.fill(NONE);
            table.earlier.clear();
            std::mem::take(&mut table.entries).into_iter().for_each(|entry| table.insert(entry));
        }
        table
    }

    #[inline]
    fn word(&self, key: W) -> usize {
        (key.bits_from(self.shift) >> WORD_BITS) as usize & (self.marks.len() - 1)
    }

    #[inline]
    fn insert(&mut self, entry: Subset<W>) {
        for key in [entry.sum, entry.sum + self.width] {
            let word = self.word(key);
            self.marks[word] |= 1 << (key.bits_from(self.shift) % 64);
        }
        let word = self.word(entry.sum);
        self.earlier.push(std::mem::replace(&mut self.lasts[word], self.entries.len() as u32));
        self.entries.push(entry);
    }

    /// Streams the keys `start + column`. Each pair goes to `take`, as the column's place, the entry's
    /// items and how far the key is above the entry, until that returns false. Returns how many entries it has looked at.
    #[inline]
    pub(super) fn pass(
        &self,
        start: W,
        columns: &[W],
        mut take: impl FnMut(usize, u64, W) -> bool,
    ) -> u64 {
        let (mut from, mut seen) = (0, 0);
        while let Some(skipped) = self.first_marked(start, &columns[from..]) {
            let (place, key) = (from + skipped, start + columns[from + skipped]);
            let lowest = key.less(self.width);
            let words = [self.word(lowest), self.word(key)];
            for &word in &words[usize::from(words[0] == words[1])..] {
                let mut next = self.lasts[word];
                while let Some(entry) = self.entries.get(next as usize) {
                    // Each comparison alone is a toss of a coin, so this form has one branch for both.
                    let is_pair = (lowest <= entry.sum) != (key < entry.sum);
                    if is_pair && !take(place, entry.items, key - entry.sum) {
                        return seen;
                    }
                    (next, seen) = (self.earlier[next as usize], seen + 1);
                }
            }
            from = place + 1;
        }
        seen
    }

    /// The hot loop, kept apart so that all it needs stays in registers.
    #[inline(never)]
    fn first_marked(&self, start: W, columns: &[W]) -> Option<usize> {
        let (shift, marks) = (self.shift, &self.marks[..]);
        let last = marks.len().checked_sub(1)?;
        columns.iter().position(|&column| {
            let cell = (start + column).bits_from(shift);
            marks[(cell >> WORD_BITS) as usize & last] >> (cell % 64) & 1 == 1
        })
    }
}
