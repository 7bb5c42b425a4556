//! Shares numbered pieces of work with whichever threads are idle.

use std::iter::from_fn;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use crate::sorting::CompactSort;

/// This thread calls `run_here` on the first of `pieces` in order, while up to `helpers` idle
/// threads take the last ones. Returns, in order, what `help` made of those, with a `scratch` for
/// each thread.
///
/// While every thread has work of its own, nothing is left to join.
pub(super) fn share_from_both_ends<S, T: Send>(
    pieces: Range<u64>,
    helpers: usize,
    run_here: impl FnMut(u64),
    scratch: impl Fn() -> S + Sync,
    help: impl Fn(&mut S, u64) -> T + Sync,
) -> Vec<T> {
    let queue = Mutex::new(pieces);
    let queue = || queue.lock().unwrap_or_else(PoisonError::into_inner);
    let helper = |made: &mut Vec<(u64, T)>| {
        let mut memory = None;
        let make = |piece| (piece, help(memory.get_or_insert_with(&scratch), piece));
        made.extend(from_fn(|| queue().next_back()).map(make));
    };
    let mut of_helpers = Vec::from_iter((0..helpers).map(|_| Vec::new()));
    rayon::in_place_scope(|scope| {
        for made in &mut of_helpers {
            scope.spawn(|_| helper(made));
        }
        from_fn(|| queue().next()).for_each(run_here);
    });
    let mut made = Vec::from_iter(of_helpers.into_iter().flatten());
    made.compact_sort_by_key(|&(piece, _)| piece);
    made.into_iter().map(|(_, made)| made).collect()
}

#[cfg(test)]
mod tests {
    use std::sync::Barrier;

    use super::*;

    #[test]
    fn every_piece_is_done_once_and_comes_back_in_order() {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
        // The first piece waits for the last, so a helper must take part.
        let (both_ends, mut done) = (Barrier::new(2), Vec::new());
        let work = |piece| {
            if piece == 5 || piece == 2004 {
                both_ends.wait();
            }
            piece
        };
        let run_here = |piece| done.push(work(piece));
        let helped = pool
            .install(|| share_from_both_ends(5..2005, 2, run_here, || (), |(), piece| work(piece)));
        assert!(!done.is_empty() && !helped.is_empty());
        assert!(done.into_iter().chain(helped).eq(5..2005));
    }
}
