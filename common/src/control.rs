//! The link between a running search and whoever watches it.

use std::sync::{
    Arc, Mutex, PoisonError,
    atomic::{AtomicBool, Ordering},
};

use crate::Cost;

/// Stops a search from another thread, and shows its bounds. Clones share their state.
#[derive(Clone, Debug, Default)]
pub struct Control {
    stopped: Arc<AtomicBool>,
    bounds: Arc<Mutex<(Cost, Option<Cost>)>>,
}

impl Control {
    /// Asks the search to end with what it has.
    pub fn stop(&self) {
        self.stopped.store(true, Ordering::Relaxed);
    }

    /// Whether the search should end. Cheap enough for an inner loop.
    #[inline]
    pub fn is_stopped(&self) -> bool {
        self.stopped.load(Ordering::Relaxed)
    }

    /// A control that stops with this one, but whose bounds go unseen. For a helper search.
    pub fn muted(&self) -> Self {
        Self { stopped: self.stopped.clone(), bounds: Arc::default() }
    }

    /// Publishes the bounds that the search has reached.
    pub fn report(&self, lower: Cost, upper: Option<Cost>) {
        *self.bounds.lock().unwrap_or_else(PoisonError::into_inner) = (lower, upper);
    }

    /// The lower and upper bound last reported.
    pub fn bounds(&self) -> (Cost, Option<Cost>) {
        *self.bounds.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
