//! The move of local search: some items of two parts are freed, and shared out afresh.

use npp_core::{Run, Stop, sorting};

use super::Local;
use crate::multi_way::problem::Problem;
use crate::multi_way::resplit::{self, MOST_LISTED};
use crate::word::Word;

/// A quick re-split frees this many choices.
const FEW_CHOICES: usize = 14;
/// Near swaps are enough once their subsets outnumber their sums by this many bits.
const SPARE_BITS: u64 = 2;
/// Where too many would be needed to enumerate, up to this many are differenced first.
const MOST_SWAPS: usize = 64;

/// Which items are freed.
#[derive(Clone, Copy)]
pub(super) enum Freed {
    /// A few, at random.
    Few,
    /// All, for lists of this many entries if they are too many to enumerate.
    All(u64),
    /// Those of nearly equal weight, in swaps. Their sums lie close together, so a few can meet a near aim.
    NearSwaps,
}

/// The first part has the heavier item and the second the lighter, or the other way round.
/// The lighter may be none.
#[derive(Clone, Copy)]
pub(super) struct Choice {
    heavier: u32,
    lighter: Option<u32>,
}

impl<W: Word> Local<W> {
    /// Brings the first part's sum close to `aim`, if `accept` takes the two new sums.
    pub(super) fn resplit(
        &mut self,
        run: &mut Run,
        problem: &Problem<W>,
        [first, second]: [usize; 2],
        aim: W,
        freed: Freed,
        accept: impl Fn(W, W) -> bool,
    ) -> Result<bool, Stop> {
        let size = self.members[first].len() + self.members[second].len();
        run.spend(8 + size as u64)?;
        let pair = [first, second];
        let ((kept, base), entries) = match freed {
            Freed::Few => (self.list_choices(run, problem, pair, FEW_CHOICES), 0),
            Freed::All(entries) => (self.list_choices(run, problem, pair, size), entries),
            Freed::NearSwaps => (self.list_near_swaps(problem, pair, aim), 0),
        };
        let taken = resplit::closest(run, &self.amounts, aim.less(base), entries)?;
        let sum = self
            .amounts
            .iter()
            .zip(&taken)
            .fold(base, |sum, (&amount, &taken)| if taken { sum + amount } else { sum });
        let other = self.sums[first] + self.sums[second] - sum;
        if !accept(sum, other) {
            return Ok(false);
        }
        (self.sums[first], self.sums[second]) = (sum, other);
        self.members[first].truncate(kept[0]);
        self.members[second].truncate(kept[1]);
        for (choice, taken) in self.choices.iter().zip(taken) {
            let [heavier, lighter] = if taken { [first, second] } else { [second, first] };
            self.members[heavier].push(choice.heavier);
            self.members[lighter].extend(choice.lighter);
        }
        Ok(true)
    }

    /// Like [`Self::list_choices`], for neighbours in order of weight that are in different parts.
    #[inline(never)]
    fn list_near_swaps(
        &mut self,
        problem: &Problem<W>,
        pair: [usize; 2],
        aim: W,
    ) -> ([usize; 2], W) {
        let sides =
            [0, 1].map(|side| self.members[pair[side]].iter().map(move |&item| (item, side)));
        let mut items: Vec<_> = sides.into_iter().flatten().collect();
        items.sort_unstable();
        let weight = |item: u32| problem.weights[item as usize];
        let (mut swaps, mut place) = (Vec::new(), 0);
        while let Some(&[(heavier, side), (lighter, other)]) = items.get(place..place + 2) {
            let is_swap = side != other && weight(heavier) > weight(lighter);
            swaps.extend(
                is_swap.then(|| (weight(heavier) - weight(lighter), heavier, lighter, side)),
            );
            place += 1 + usize::from(is_swap);
        }
        sorting::sort_unstable(&mut swaps);
        self.choices.clear();
        self.amounts.clear();
        let (mut base, mut span) = (self.sums[pair[0]], W::ZERO);
        for (amount, heavier, lighter, side) in swaps.into_iter().take(MOST_SWAPS) {
            self.choices.push(Choice { heavier, lighter: Some(lighter) });
            self.amounts.push(amount);
            (base, span) = (if side == 0 { base - amount } else { base }, span + amount);
            // Sums are dense only near the middle of the span.
            let is_central = (base + span.over(2)).distance(aim) < span.over(4);
            if is_central
                && span.bits() + SPARE_BITS <= self.choices.len() as u64
                && self.choices.len() <= MOST_LISTED
            {
                break;
            }
        }
        let is_freed = |item: u32| {
            self.choices.iter().any(|choice| choice.heavier == item || choice.lighter == Some(item))
        };
        let kept = pair.map(|part| {
            self.members[part].sort_by_cached_key(|&item| is_freed(item));
            self.members[part].len() - self.choices.len()
        });
        (kept, base)
    }

    /// Frees random items, in swaps where counts must stay equal. Returns how many each part keeps
    /// at its front, and the first part's sum if it takes no choice's heavier item.
    fn list_choices(
        &mut self,
        run: &mut Run,
        problem: &Problem<W>,
        pair: [usize; 2],
        most: usize,
    ) -> ([usize; 2], W) {
        pair.iter().for_each(|&part| run.stream().shuffle(&mut self.members[part]));
        let weight =
            |item: Option<u32>| item.map_or(W::ZERO, |item| problem.weights[item as usize]);
        let (mut kept, mut base) = (pair.map(|part| self.members[part].len()), self.sums[pair[0]]);
        self.choices.clear();
        self.amounts.clear();
        while self.choices.len() < most && kept != [0, 0] {
            let frees = if problem.equal_count && kept[0] == kept[1] {
                [true; 2]
            } else {
                [kept[0] >= kept[1], kept[0] < kept[1]]
            };
            let [ours, theirs] = [0, 1].map(|side| {
                kept[side] -= usize::from(frees[side]);
                frees[side].then(|| self.members[pair[side]][kept[side]])
            });
            // Weights descend, so the earlier item is the heavier.
            let heavier = ours.into_iter().chain(theirs).min().expect("an item was freed");
            let lighter = ours.zip(theirs).map(|(a, b)| a.max(b));
            base = base - weight(ours) + weight(lighter);
            self.amounts.push(weight(Some(heavier)) - weight(lighter));
            self.choices.push(Choice { heavier, lighter });
        }
        (kept, base)
    }
}
