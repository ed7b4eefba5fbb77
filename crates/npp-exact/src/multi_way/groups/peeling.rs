//! Takes off parts of few items near the mean, one by one, and solves the rest exactly.
//!
//! While many items are left, even a few of them can meet the mean closely. The last parts then have more than their
//! share of the items, and so more partitions to choose from.
//!
//! **Source.** Ours.

use npp_core::{BigUint, Sides, Stop};

use super::beam::{Rest, peel};
use super::cheapest;
use super::exact::Exact;
use crate::multi_way::counting;
use crate::multi_way::problem::{Extremes, Problem};
use crate::multi_way::progress::Progress;
use crate::word::Word;

/// With more items a part, two parts have enough for the merge tree, which does better.
const MOST_ITEMS_A_PART: usize = 24;
/// Each part costs a pass over the items that are left.
const MOST_ITEMS: usize = 1 << 13;
/// A short pass has one part in this many of a turn's work.
const SHORT_RATIO: u64 = 8;
/// The share of a pass that goes to the beam. One rest is planned to take one part in `REST_RATIO`.
const BEAM_SHARE: f64 = 0.7;
const REST_RATIO: u64 = 6;
/// Before the beam widens, each rest gets up to 2 to this power times the subsets that one part near the mean takes.
/// Of more parts, some have fewer items.
const MOST_SPARE_BITS: u32 = 6;
/// If no part is found, the same beam tries again with this many bits more, up to a limit. They are given back while
/// there are several rests.
const RETRY_BITS: f64 = 2.0;
const MOST_EXTRA_BITS: f64 = 10.0;
const FEW_RESTS: usize = 4;
const FIRST_MARGIN: f64 = 3.0;
const WIDEST_BEAM: usize = 1 << 10;
/// The lists and the beam may each take one part in this many of the memory.
const MEMORY_RATIO: u64 = 8;

pub(in crate::multi_way) struct Peeling {
    exact: Exact,
    /// How many bits above the likely optimum the next pass aims.
    margin: f64,
    /// How many more bits it has lately taken to find a part than were estimated.
    lack: f64,
}

/// What one pass aims at, and what it can afford.
struct Plan<W> {
    target: W,
    /// log2 of the subsets that are joined for one rest.
    bits: f64,
    /// How many rests go on from each step.
    width: usize,
}

impl Peeling {
    /// `None` where the method does not apply. With equal counts, or with nearly equal weights, no part has fewer items than the mean part.
    pub(in crate::multi_way) fn new<W: Word>(problem: &Problem<W>) -> Option<Self> {
        let items = problem.weights.len();
        let fewer = &problem.weights[..(items / problem.parts).saturating_sub(1)];
        let fewer = fewer.iter().fold(W::ZERO, |sum, &weight| sum + weight);
        let applies = !problem.equal_count
            && fewer >= problem.total.over(problem.parts)
            && problem.parts > 2
            && items <= MOST_ITEMS.min(MOST_ITEMS_A_PART * problem.parts);
        applies.then(|| Self { exact: Exact::new(), margin: FIRST_MARGIN, lack: 1.0 })
    }

    #[inline(never)]
    pub(in crate::multi_way) fn advance<W: Word>(
        &mut self,
        progress: &mut Progress<W>,
        work: u64,
    ) -> Result<(), Stop> {
        let until = progress.after(work);
        self.exact.allow_more();
        // Passes are short for as long as they gain much.
        let mut pass = work / SHORT_RATIO;
        while progress.left_until(until) >= work / SHORT_RATIO && pass > 0 {
            let allowed = pass.min(progress.left_until(until)).min(progress.likely_left());
            let (evaluations, before) = (progress.run.evaluations(), gap(progress));
            self.pass(progress, allowed)?;
            if before - gap(progress) < 1.0 {
                if pass == work && progress.run.evaluations() == evaluations {
                    break;
                }
                pass = work;
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn pass<W: Word>(&mut self, progress: &mut Progress<W>, work: u64) -> Result<(), Stop> {
        let (problem, until) = (progress.problem, progress.after(work));
        let aim = counting::likely_optimum(problem).max(0.0) + self.margin;
        let Some(plan) = self.plan(progress, aim, work) else { return Ok(()) };
        let rests = self.rests(progress, &plan, until.saturating_add(work))?;
        let until = until.max(progress.after(work / 4));
        for rest in rests {
            if progress.just_better() < plan.target || !progress.is_before(until) {
                break;
            }
            self.finish(progress, rest, work / REST_RATIO)?;
        }
        // If the work allowed the aim, a margin that was too wide is narrowed, and one that gave nothing is widened.
        if (plan.target.less(ideal(problem)) + W::ONE).log2() < aim + 0.5 {
            let is_met = progress.just_better() < plan.target;
            self.margin += if is_met { -1.0 } else { (gap(progress) - aim).max(0.0) / 3.0 };
        }
        Ok(())
    }

    /// The target is as near to a gap of `aim` bits as the work allows, in steps of half a bit.
    #[inline(never)]
    fn plan<W: Word>(&self, progress: &Progress<W>, aim: f64, work: u64) -> Option<Plan<W>> {
        let (problem, whole) = (progress.problem, Rest::whole(progress));
        let kept = (self.exact.most_items() * problem.parts / problem.weights.len())
            .clamp(2, problem.parts - 1);
        let (levels, memory) =
            ((problem.parts - kept) as f64, progress.run.limits().memory / MEMORY_RATIO);
        // The width of the beam that its share of the work pays for.
        let width = |bits: f64| {
            let a_rest = cheapest::work(bits) + problem.weights.len() as f64;
            let fits = cheapest::bytes::<W>(bits) <= memory as f64;
            if fits { (work as f64 * BEAM_SHARE / levels / a_rest) as usize } else { 0 }
        };
        let steps = (0..=(2.0 * (gap(progress) - aim)).max(1.0) as u32).rev();
        let mut targets = steps.map(|halves| target(progress, f64::from(halves) / 2.0));
        let bits = |target| whole.bits(problem, target) + self.lack;
        let target = targets.find(|&target| width(bits(target)) > 0)?;
        let spares = (0..=MOST_SPARE_BITS).rev();
        let bits =
            spares.map(|spare| bits(target) + f64::from(spare)).find(|&bits| width(bits) > 0)?;
        Some(Plan { target, bits, width: width(bits) })
    }

    /// Rests that are small enough to solve, best first. No step is tried again after the evaluation `latest`.
    fn rests<W: Word>(
        &mut self,
        progress: &mut Progress<W>,
        plan: &Plan<W>,
        latest: u64,
    ) -> Result<Vec<Rest<W>>, Stop> {
        let (parts, whole, memory) = (
            progress.problem.parts,
            Rest::whole(progress),
            progress.run.limits().memory / MEMORY_RATIO,
        );
        let widest = WIDEST_BEAM.min(memory as usize / size_of_val(&whole.taken[..]) / 2).max(1);
        let (mut beam, mut extra, mut extras) = (vec![whole], 0.0, Vec::new());
        while let Some(best) = beam.first()
            && (best.parts == parts
                || best.parts > 2 && best.items().count() > self.exact.most_items())
        {
            beam.truncate(plan.width);
            let next = peel(progress, &beam, plan.target, plan.bits + extra, widest)?;
            let may_retry = extra < MOST_EXTRA_BITS
                && progress.is_before(latest)
                && cheapest::bytes::<W>(plan.bits + extra + RETRY_BITS) <= memory as f64;
            if next.is_empty() && may_retry {
                extra += RETRY_BITS;
                continue;
            }
            extras.push(extra);
            extra = if next.len() < FEW_RESTS { extra } else { (extra - 1.0).max(0.0) };
            beam = next;
        }
        // It learns half of what was lacking, and tries a little less each time.
        let lacked = extras.iter().sum::<f64>() / extras.len() as f64;
        self.lack = (self.lack + lacked / 2.0 - 0.25).clamp(0.0, MOST_EXTRA_BITS);
        Ok(beam)
    }

    #[inline(never)]
    fn finish<W: Word>(
        &mut self,
        progress: &mut Progress<W>,
        mut rest: Rest<W>,
        work: u64,
    ) -> Result<(), Stop> {
        let (problem, items) = (progress.problem, Vec::from_iter(rest.items()));
        let group = problem.group(&items, rest.parts);
        // Under max-min a cost is counted down from the total, and the group's is smaller.
        let gone =
            if problem.sides == Sides::Lowest { problem.total - group.total } else { W::ZERO };
        let to_beat = (progress.just_better() + W::ONE).less(gone);
        if let Some(best) = self.exact.improve(progress.run, &group, to_beat, work)? {
            items.into_iter().zip(best).for_each(|(item, part)| rest.taken[item as usize] = part);
            progress.offer(rest.taken)?;
        }
        Ok(())
    }
}

/// The cost of equal sums.
fn ideal<W: Word>(problem: &Problem<W>) -> W {
    problem.cost(Extremes::of(problem.total.over(problem.parts)))
}

/// log2 of the best's distance from that.
fn gap<W: Word>(progress: &Progress<W>) -> f64 {
    (progress.just_better().less(ideal(progress.problem)) + W::ONE).log2()
}

/// The cost that is so many `bits` nearer to equal sums than the best.
fn target<W: Word>(progress: &Progress<W>, bits: f64) -> W {
    let ideal = ideal(progress.problem).min(progress.bound());
    let factor = libm::exp2(16.0 - bits.fract()) as u32;
    let distance: BigUint =
        ((progress.just_better() - ideal).to_big() * factor) >> (16 + bits as u64);
    (ideal + W::from_big(&distance)).max(progress.bound())
}
