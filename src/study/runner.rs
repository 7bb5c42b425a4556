//! Runs the studies of one scenario, with or without progress and cancelling.

use std::borrow::Cow;
use std::sync::atomic::{AtomicBool, Ordering};

use super::own_estimator::BorrowedEstimator;
use super::{
    Budget, Comparison, Edge, Optimum, Row, Solution, Summary, Trial, TrialError, Verification,
};
use crate::diagnostic::{Error, Result};
use crate::measurement::Estimator;
use crate::progress::Progress;
use crate::scenario::Scenario;

/// The questions that can be asked of a scenario.
///
/// ```
/// use std::sync::atomic::AtomicBool;
/// use rollett::{ErrorKind, Scenario, Study};
///
/// let scenario = Scenario::default();
/// assert_eq!(Study::new(&scenario).sweep()?.len(), 1);
///
/// // Another thread, or a signal handler, would raise the flag.
/// let stop = AtomicBool::new(true);
/// let refusal = Study::new(&scenario).cancel_on(&stop).verify().unwrap_err();
/// assert_eq!(refusal.kind(), ErrorKind::Cancelled);
/// # Ok::<(), rollett::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Study<'a> {
    scenario: &'a Scenario,
    estimator: Option<&'a dyn BorrowedEstimator>,
    pub(crate) observer: Observer<'a>,
}

/// A caller's progress and flag as one [`Progress`].
#[derive(Clone, Copy)]
pub(crate) struct Observer<'a> {
    progress: &'a dyn Progress,
    stop: Option<&'a AtomicBool>,
}

impl Progress for Observer<'_> {
    fn begin(&self, stage: &str, total: u64) {
        self.progress.begin(stage, total);
    }

    fn advance(&self, units: u64) {
        self.progress.advance(units);
    }

    fn is_cancelled(&self) -> bool {
        self.stop.is_some_and(|stop| stop.load(Ordering::Relaxed)) || self.progress.is_cancelled()
    }
}

impl<'a> Study<'a> {
    /// Studies of `scenario` that report no progress.
    pub fn new(scenario: &'a Scenario) -> Self {
        Self { scenario, estimator: None, observer: Observer { progress: &(), stop: None } }
    }

    /// Reports to `progress`.
    #[must_use]
    pub fn progress(mut self, progress: &'a dyn Progress) -> Self {
        self.observer.progress = progress;
        self
    }

    /// Ends a study with an error of the kind [`Cancelled`](crate::ErrorKind::Cancelled) soon
    /// after `stop` becomes true.
    #[must_use]
    pub fn cancel_on(mut self, stop: &'a AtomicBool) -> Self {
        self.observer.stop = Some(stop);
        self
    }

    /// Uses `estimator` in place of the scenario's built-in one, on the very same draws.
    ///
    /// A study then refuses a rival instrument, a sweep of the key `estimator`, and
    /// [`verify`](Self::verify), whose remedies include the built-in estimators. It refuses
    /// `correction.mode = "model"` unless the estimator gives the paper's result for exact readings,
    /// because a bias could otherwise be taken off twice.
    ///
    /// ```
    /// use rollett::{Readings, Scenario, Study, estimator, keys};
    ///
    /// let reads_high = |readings: &Readings| Some(1.02 * estimator::paper(readings).ok()?.real_part);
    /// let rows = Study::new(&Scenario::default()).estimator(&reads_high).sweep()?;
    /// assert!((rows[0].statistics.bias - 0.02).abs() < 1e-9);
    /// assert_eq!(rows[0].location.text(keys::ESTIMATOR.name()).unwrap(), "own");
    /// # Ok::<(), rollett::Error>(())
    /// ```
    #[must_use]
    pub fn estimator(mut self, estimator: &'a (impl Estimator + Clone + 'static)) -> Self {
        self.estimator = Some(estimator);
        self
    }

    /// The scenario that it runs: the given one, with any estimator of the user's own.
    pub(crate) fn scenario(&self) -> Result<Cow<'a, Scenario>> {
        match self.estimator {
            Some(estimator) => estimator.given_to(self.scenario).map(Cow::Owned),
            None => Ok(Cow::Borrowed(self.scenario)),
        }
    }

    /// The row of every point; see [`sweep`](super::sweep()).
    pub fn sweep(&self) -> Result<Vec<Row>> {
        super::sweep(&*self.scenario()?, &self.observer)
    }

    /// The same in constant memory; see [`sweep_each`](super::sweep_each).
    pub fn sweep_each<E: From<Error>>(
        &self,
        take: impl FnMut(Row) -> Result<(), E>,
    ) -> Result<Summary, E> {
        super::sweep_each(&*self.scenario()?, &self.observer, take)
    }

    /// Whether the claim holds; see [`verify`](super::verify()).
    pub fn verify(&self) -> Result<Verification> {
        super::verify(&*self.scenario()?, &self.observer)
    }

    /// Each of the scenario's designs at its worst point; see [`compare`](super::compare()).
    pub fn compare(&self, cost: Option<&str>) -> Result<Comparison> {
        super::compare(&[("scenario", &*self.scenario()?)], cost, &self.observer)
    }

    /// The uncertainty budget at the worst point; see [`budget`](super::budget()).
    pub fn budget(&self) -> Result<Budget> {
        super::budget(&*self.scenario()?, &self.observer)
    }

    /// The limiting value of `key`; see [`solve`](super::solve()).
    pub fn solve(&self, key: &str, edge: Option<Edge>) -> Result<Solution> {
        super::solve(&*self.scenario()?, key, edge, &self.observer)
    }

    /// That value at each value of the swept key `per`; see [`solve_per`](super::solve_per).
    pub fn solve_per(&self, key: &str, per: &str, edge: Option<Edge>) -> Result<Vec<Solution>> {
        super::solve_per(&*self.scenario()?, key, per, edge, &self.observer)
    }

    /// The values within `ranges` that minimise the worst bound; see [`optimize`](super::optimize()).
    pub fn optimize(&self, ranges: &[(&str, &str)]) -> Result<Optimum> {
        super::optimize(&*self.scenario()?, ranges, &self.observer)
    }

    /// Hands `take` synthetic readings; see [`simulate`](super::simulate()).
    pub fn simulate<E: From<Error>>(
        &self,
        trials: u64,
        take: impl FnMut(Trial) -> Result<(), E>,
    ) -> Result<(), E> {
        super::simulate(&*self.scenario()?, trials, self.observed(trials, take))
    }

    /// The same with every random error at 0.
    pub fn simulate_exact<E: From<Error>>(
        &self,
        trials: u64,
        take: impl FnMut(Trial) -> Result<(), E>,
    ) -> Result<(), E> {
        super::simulate_exact(&*self.scenario()?, trials, self.observed(trials, take))
    }

    /// Hands `take` each trial's error; see [`simulate_errors`](super::simulate_errors).
    pub fn simulate_errors<E: From<Error>>(
        &self,
        trials: u64,
        take: impl FnMut(TrialError) -> Result<(), E>,
    ) -> Result<(), E> {
        super::simulate_errors(&*self.scenario()?, trials, self.observed(trials, take))
    }

    fn observed<T, E: From<Error>>(
        &self,
        trials: u64,
        mut take: impl FnMut(T) -> Result<(), E>,
    ) -> impl FnMut(T) -> Result<(), E> {
        let progress: &dyn Progress = &self.observer;
        progress.begin("Readings", self.scenario.point_count().saturating_mul(trials));
        move |trial| {
            progress.proceed()?;
            progress.advance(1);
            take(trial)
        }
    }
}
