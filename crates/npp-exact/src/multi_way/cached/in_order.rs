//! Numbered tasks on several threads, with their results in order.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};

use npp_core::{Stop, sorting};

use crate::threads;

/// Less work than this is not worth waking another thread.
const LEAST_SHARED_WORK: u64 = 1 << 14;

pub(super) struct Done<T> {
    /// In evaluations.
    pub(super) work: u64,
    /// No later task is wanted.
    pub(super) is_last: bool,
    pub(super) result: T,
}

/// The results in order, at least up to the first task that is last, that brings the work to `allowance`, or
/// that the clock ends. Other threads may have done more, so a caller that is to repeat on any number of threads
/// must not act on how many there are.
pub(super) fn in_order<T: Send>(
    tasks: Range<usize>,
    allowance: u64,
    most_threads: usize,
    task: impl Fn(usize) -> Result<Done<T>, Stop> + Sync,
) -> VecDeque<Result<Done<T>, Stop>> {
    let is_last = |done: &Result<Done<T>, Stop>| done.as_ref().map_or(true, |done| done.is_last);
    let work = |done: &Result<Done<T>, Stop>| done.as_ref().map_or(0, |done| done.work);
    let (next, spent, has_ended) =
        (AtomicUsize::new(tasks.start), AtomicU64::new(0), AtomicBool::new(false));
    // Tasks are taken in order and always finished, so those done include all that one thread would do.
    let worker = |_| {
        let mut results = Vec::new();
        while !has_ended.load(Relaxed) && spent.load(Relaxed) < allowance {
            let Some(index) =
                Some(next.fetch_add(1, Relaxed)).filter(|index| tasks.contains(index))
            else {
                break;
            };
            let done = task(index);
            spent.fetch_add(work(&done), Relaxed);
            has_ended.fetch_or(is_last(&done), Relaxed);
            results.push((index, done));
        }
        results
    };
    let workers = match rayon::current_num_threads().min(most_threads).min(tasks.len()) {
        several @ 2.. if allowance >= LEAST_SHARED_WORK => several,
        _ => 1,
    };
    let mut results: Vec<_> = threads::map(0..workers, worker).flatten().collect();
    sorting::sort_by_key(&mut results, |&(index, _)| index);
    results.into_iter().map(|(_, done)| done).collect()
}
