//! Runs tasks on rayon's threads, in a way that adds little to the build time.
//!
//! rayon compiles its splitting and joining again for every closure that it is given. The functions
//! here pass it a `dyn Fn`, so that their callers share a few copies.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use crate::diagnostic::Result;

/// The results of many short tasks, numbered from 0, in their order. A thread takes several at a time.
pub(crate) fn map_short<T: Send>(count: usize, task: &(dyn Fn(usize) -> T + Sync)) -> Vec<T> {
    (0..count).into_par_iter().map(task).collect()
}

/// The result of a long task for each item, in their order. A thread takes one at a time, and none
/// starts after one has failed.
pub(crate) fn try_map<I: Sync, T: Send>(
    items: &[I],
    task: impl Fn(&I) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let slots: Vec<Mutex<Option<Result<T>>>> = items.iter().map(|_| Mutex::new(None)).collect();
    run_while_succeeding(items.len(), &|position| {
        let result = task(&items[position]);
        let has_succeeded = result.is_ok();
        *slots[position].lock().unwrap_or_else(PoisonError::into_inner) = Some(result);
        has_succeeded
    });
    // A slot is empty only if another holds an error.
    let content = |slot: Mutex<_>| slot.into_inner().unwrap_or_else(PoisonError::into_inner);
    slots.into_iter().filter_map(content).collect()
}

/// Runs the numbered tasks until one returns `false`.
fn run_while_succeeding(count: usize, task: &(dyn Fn(usize) -> bool + Sync)) {
    let has_failed = AtomicBool::new(false);
    (0..count).into_par_iter().with_max_len(1).for_each(|number| {
        if !has_failed.load(Ordering::Relaxed) && !task(number) {
            has_failed.store(true, Ordering::Relaxed);
        }
    });
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::diagnostic::Error;

    #[test]
    fn results_keep_their_order_and_one_failure_fails_the_whole() {
        let items: Vec<usize> = (0..1000).collect();
        assert_eq!(map_short(1000, &|number| number), items);
        assert_eq!(try_map(&items, |&item| Ok(item)).unwrap(), items);
        for bad in [0, 499, 999] {
            let task = |&item: &usize| match item == bad {
                true => Err(Error::input(format!("item {item}"), "leave it out")),
                false => Ok(item),
            };
            assert_eq!(try_map(&items, task).unwrap_err().message(), format!("item {bad}"));
        }
    }
}
