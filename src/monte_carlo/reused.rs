//! Memory for blocks, which a thread keeps from one run to the next.
//!
//! Blocks are aligned for vector loads. glibc's allocator cuts each aligned request out of a larger
//! chunk and hands the offcuts to small requests. If one of those is kept, as a result is, the
//! freed block can never serve an aligned request again. A study of many short runs would then
//! lose tens of kilobytes on each, so the blocks are never handed back.

use std::any::Any;
use std::cell::RefCell;
use std::ops::{Deref, DerefMut};

thread_local! {
    /// At most as many as the thread has ever used at once.
    static SPARES: RefCell<Vec<Box<dyn Any>>> = const { RefCell::new(Vec::new()) };
}

/// A vector whose memory goes to the thread's next one of the same type.
pub(crate) struct Reused<T: 'static>(Vec<T>);

impl<T: Clone + Default> Reused<T> {
    /// `count` default values.
    pub(crate) fn new(count: usize) -> Self {
        let spare = SPARES.with_borrow_mut(|spares| {
            let position = spares.iter().rposition(|spare| spare.is::<Vec<T>>())?;
            spares.remove(position).downcast::<Vec<T>>().ok()
        });
        let mut values = spare.map_or_else(Vec::new, |spare| *spare);
        values.clear();
        values.reserve_exact(count);
        values.resize(count, T::default());
        Self(values)
    }
}

impl<T: Clone + Default> Clone for Reused<T> {
    fn clone(&self) -> Self {
        let mut copy = Self::new(self.len());
        copy.clone_from_slice(self);
        copy
    }
}

impl<T> Drop for Reused<T> {
    fn drop(&mut self) {
        let values = Box::new(std::mem::take(&mut self.0));
        // A thread that is ending has no spares any more, and frees the memory as usual.
        let _ = SPARES.try_with(|spares| spares.borrow_mut().push(values));
    }
}

impl<T> Deref for Reused<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T> DerefMut for Reused<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.0
    }
}

/// The same for one value.
pub(crate) struct ReusedBox<T: 'static>(Reused<T>);

impl<T: Clone + Default> Default for ReusedBox<T> {
    fn default() -> Self {
        Self(Reused::new(1))
    }
}

impl<T> Deref for ReusedBox<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        &self.0[0]
    }
}

impl<T> DerefMut for ReusedBox<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut T {
        &mut self.0[0]
    }
}
