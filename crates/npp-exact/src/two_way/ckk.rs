//! Complete Karmarkar-Karp: the two largest numbers go to opposite parts, and failing that, to one.
//!
//! **Claim.** If the search ends by itself, the best partition that it found is optimal for its numbers.
//!
//! **Argument.** In any partition the two largest numbers are in opposite parts or in the same one. In the
//! first case they act like one number, their difference, and in the second like their sum. Trying both at
//! every step reaches every partition. Two kinds of branch are left out:
//!
//! - If the largest number is at least the sum of the others, putting it against all of them is best.
//! - With four numbers or fewer, the sum is not tried. Take a ≥ b ≥ c ≥ d, with zeros for any that are
//!   missing. With a and b together, the least difference is a + b − c − d. Exchanging b and c gives
//!   |a − b + c − d|, which is no more, and has a and b apart.
//!
//! That is a proof for the instance only if no numbers were differenced away beforehand, which the
//! caller says in `proves`.
//!
//! **Source.** Korf, "A complete anytime algorithm for number partitioning" (1998).

use npp_core::{Run, Stop, sorting};

use super::groups::Groups;
use crate::word::{Word, with_word};

/// A step costs time in proportion to this. Only the last hundred levels are ever revisited.
pub(crate) const MOST_NUMBERS: usize = 1 << 13;
/// Differencing is optimal for so few numbers.
const NO_CHOICE: usize = 4;

pub(crate) fn complete_karmarkar_karp(run: &mut Run) -> Result<(), Stop> {
    let groups = Groups::after_kk(run, MOST_NUMBERS)?;
    let is_whole = groups.is_whole(run);
    search(run, &groups, u64::MAX, is_whole)
}

/// Visits at most `nodes` nodes. If that is all of them and `proves`, the best is optimal.
pub(crate) fn search(run: &mut Run, groups: &Groups, nodes: u64, proves: bool) -> Result<(), Stop> {
    let bits = groups.numbers().sum_where(|_| true).bits();
    let finished = with_word!(bits, W => Tree::<W>::new(groups).search(run, groups, nodes))?;
    match run.best_value() {
        Some(best) if finished && proves => run.prove(best.clone()),
        _ => Ok(()),
    }
}

/// A number, and the one of the first numbers whose sign it has.
type Term<W> = (W, u32);

struct Step<W> {
    larger: Term<W>,
    smaller: Term<W>,
    /// Where their difference went, or `None` for their sum, which is the largest.
    place: Option<usize>,
}

struct Tree<W> {
    ascending: Vec<Term<W>>,
    total: W,
    path: Vec<Step<W>>,
}

impl<W: Word> Tree<W> {
    fn new(groups: &Groups) -> Self {
        let terms =
            (0..groups.len()).map(|item| (W::from_big(&groups.numbers().get(item)), item as u32));
        let mut ascending: Vec<_> = terms.collect();
        sorting::sort_by(&mut ascending, Ord::cmp);
        Self {
            total: ascending.iter().fold(W::ZERO, |total, term| total + term.0),
            ascending,
            path: Vec::new(),
        }
    }

    fn search(mut self, run: &mut Run, groups: &Groups, nodes: u64) -> Result<bool, Stop> {
        let mut best = self.total + W::ONE;
        for _ in 0..nodes {
            run.spend(1)?;
            let largest = self.ascending[self.ascending.len() - 1].0;
            if largest + largest < self.total {
                self.oppose();
                continue;
            }
            let value = largest + largest - self.total;
            if value < best {
                best = value;
                groups.offer(run, &self.signs())?;
            }
            if !self.next_branch() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    #[inline]
    fn oppose(&mut self) {
        let mut place = self.ascending.len() - 2;
        let (smaller, larger) = (self.ascending[place], self.ascending[place + 1]);
        let difference = larger.0 - smaller.0;
        self.ascending.pop();
        while place > 0 && self.ascending[place - 1].0 > difference {
            self.ascending[place] = self.ascending[place - 1];
            place -= 1;
        }
        self.ascending[place] = (difference, larger.1);
        self.total = self.total - smaller.0 - smaller.0;
        self.path.push(Step { larger, smaller, place: Some(place) });
    }

    /// Undoes steps up to the last difference that can become a sum, and makes it one.
    #[inline]
    fn next_branch(&mut self) -> bool {
        while let Some(step) = self.path.pop() {
            let (larger, smaller) = (step.larger, step.smaller);
            if let Some(place) = step.place {
                self.remove(place);
                self.total = self.total + smaller.0 + smaller.0;
                if self.ascending.len() + 2 > NO_CHOICE {
                    self.ascending.push((larger.0 + smaller.0, larger.1));
                    self.path.push(Step { place: None, ..step });
                    return true;
                }
            } else {
                self.ascending.pop();
            }
            self.ascending.extend([smaller, larger]);
        }
        false
    }

    /// Mostly only a few numbers lie above the place. A loop moves narrow ones faster than a call does.
    #[inline]
    fn remove(&mut self, place: usize) {
        if size_of::<W>() > 32 {
            self.ascending.remove(place);
        } else if let Some(mut carried) = self.ascending.pop() {
            for term in self.ascending[place..].iter_mut().rev() {
                carried = std::mem::replace(term, carried);
            }
        }
    }

    /// The largest number against all the others.
    fn signs(&self) -> Vec<bool> {
        let mut minus = vec![true; self.ascending.len() + self.path.len()];
        minus[self.ascending[self.ascending.len() - 1].1 as usize] = false;
        for step in self.path.iter().rev() {
            minus[step.smaller.1 as usize] = minus[step.larger.1 as usize] != step.place.is_some();
        }
        minus
    }
}
