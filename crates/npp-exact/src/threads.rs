//! Work on the threads of the current rayon pool.
//!
//! Rayon's machinery is compiled anew for each closure that it is given, and again for each word width. Here it
//! sees only dynamic closures, and so is compiled once. A job should be long enough to hide a call and a lock.

use std::sync::Mutex;

use rayon::prelude::*;

/// The results of both, which may run side by side.
pub fn join<A: Send, B: Send>(
    first: impl FnOnce() -> A + Send,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    let (mut first, mut second, mut a, mut b) = (Some(first), Some(second), None, None);
    both(&mut || a = first.take().map(|work| work()), &mut || b = second.take().map(|work| work()));
    a.zip(b).expect("both have run")
}

/// The result of each job, in their order. A single job runs on the calling thread.
pub fn map<J: Send, R: Send>(
    jobs: impl IntoIterator<Item = J>,
    work: impl Fn(J) -> R + Sync,
) -> impl Iterator<Item = R> {
    let slots: Vec<_> = jobs.into_iter().map(|job| Mutex::new((Some(job), None))).collect();
    each(slots.len(), &|place| {
        let (job, result) = &mut *slots[place].lock().expect("a slot has one user");
        *result = job.take().map(&work);
    });
    slots
        .into_iter()
        .map(|slot| slot.into_inner().ok().and_then(|slot| slot.1).expect("it has run"))
}

/// The results for each `stretch` of the `sources`, end to end.
pub fn flat_map<S: Sync, R: Send>(
    sources: &[S],
    stretch: usize,
    work: impl Fn(&[S]) -> Vec<R> + Sync,
) -> Vec<R> {
    let mut all = Vec::new();
    for mut results in map(sources.chunks(stretch), work) {
        all.append(&mut results);
    }
    all
}

/// Fills each place of `results` from the same place of `sources`, `stretch` places to a job.
pub fn fill<S: Sync, R: Send>(
    results: &mut [R],
    sources: &[S],
    stretch: usize,
    work: impl Fn(usize, &S) -> R + Sync,
) {
    let fill_stretch = |(job, results): (usize, &mut [R])| {
        let first = job * stretch;
        for (offset, (result, source)) in results.iter_mut().zip(&sources[first..]).enumerate() {
            *result = work(first + offset, source);
        }
    };
    map(results.chunks_mut(stretch).enumerate(), fill_stretch).for_each(drop);
}

/// Runs `work` on a thread of the pool. From there a parallel step need not wake a thread to begin, and another to go on.
pub(crate) fn in_pool<R: Send>(work: impl FnOnce() -> R + Send) -> R {
    fn enter(work: &mut (dyn FnMut() + Send)) {
        rayon::scope(|_| work());
    }
    let (mut work, mut result) = (Some(work), None);
    enter(&mut || result = work.take().map(|work| work()));
    result.expect("it has run")
}

fn both(first: &mut (dyn FnMut() + Send), second: &mut (dyn FnMut() + Send)) {
    rayon::join(first, second);
}

fn each(count: usize, work: &(dyn Fn(usize) + Sync)) {
    (0..count).into_par_iter().with_max_len(1).for_each(work);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_come_in_the_order_of_their_jobs() {
        for count in [0, 1, 2, 7, 1000] {
            let squares = Vec::from_iter((0..count).map(|job| job * job));
            assert_eq!(Vec::from_iter(map(0..count, |job| job * job)), squares);
            let mut filled = vec![0; count];
            fill(&mut filled, &Vec::from_iter(0..count), 3, |place, source| place * source);
            assert_eq!(filled, squares);
            assert_eq!(flat_map(&squares, 3, <[_]>::to_vec), squares);
        }
        assert_eq!(in_pool(|| join(|| 1, || "two")), (1, "two"));
    }
}
