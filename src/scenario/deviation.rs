//! Keeps the standard's tolerance at the σ that was given for it, whatever its distribution is.

use std::sync::Arc;

use super::key::figure::half_width;
use super::key::value::FromValue;
use super::sweep::axis::AxisValues;
use super::{Design, Key, KeyRange, Scenario, Setting, Value};
use crate::arrays::Mapped;
use crate::diagnostic::{Error, Result};
use crate::monte_carlo::Distribution;

const TOLERANCE: Key = Key::StandardTolerance;
const DISTRIBUTION: Key = Key::StandardDistribution;

impl Value {
    pub(super) fn sigma(&self) -> Option<f64> {
        if let Self::Deviation { sigma, .. } = *self { Some(sigma) } else { None }
    }

    /// The same value where the standard's error has this distribution.
    pub(super) fn under(&self, distribution: Distribution) -> Self {
        self.sigma().map_or_else(|| self.clone(), |sigma| Self::deviation(sigma, distribution))
    }
}

impl KeyRange {
    fn under(self, distribution: Distribution) -> Self {
        let ends = self.sigmas.map(|sigmas| sigmas.mapped(|sigma| half_width(sigma, distribution)));
        Self { ends: ends.unwrap_or(self.ends), ..self }
    }
}

impl Design {
    fn sigma(&self) -> Option<f64> {
        self.get(TOLERANCE)?.sigma()
    }
}

/// The refusal of a σ that would need several half-widths in one cell of a table.
fn has_several_half_widths(sigma: f64) -> Error {
    let [uniform, triangular, normal] =
        [Distribution::Uniform, Distribution::Triangular, Distribution::Normal]
            .map(|distribution| TOLERANCE.unit().show_rounded(half_width(sigma, distribution), 4));
    Error::input(
        format!(
            "{TOLERANCE}: a σ of {} has no one half-width, as {DISTRIBUTION} varies",
            TOLERANCE.show_number(sigma)
        ),
        format!(
            "choose one distribution, or write the half-width: {uniform} for uniform, \
             {triangular} for triangular or {normal} for normal"
        ),
    )
}

impl Scenario {
    /// Works out the half-width of every σ anew. It follows each change of either key.
    pub(super) fn update_half_widths(&mut self) {
        let shared = self.spec.rig.standard_distribution;
        if let Some(Setting { value, place }) = self.settings.remove(&TOLERANCE) {
            self.store(TOLERANCE, Some(Setting { value: value.under(shared), place }));
        }
        for axis in self.axes.iter_mut().filter(|axis| axis.key == TOLERANCE) {
            if let AxisValues::List(values) = &mut axis.values {
                *values = values.iter().map(|value| value.under(shared)).collect();
            }
        }
        let has_sigma = |design: &Arc<Design>| design.sigma().is_some();
        let Some(designs) = self.designs.as_mut().filter(|all| all.list.iter().any(has_sigma))
        else {
            return;
        };
        let designs = Arc::make_mut(designs);
        designs.ranges.iter_mut().for_each(|range| *range = range.under(shared));
        for design in designs.list.iter_mut().filter(|design| has_sigma(design)) {
            let chosen = design.get(DISTRIBUTION).and_then(Distribution::from_value);
            for (_, value) in &mut Arc::make_mut(design).values {
                *value = value.under(chosen.unwrap_or(shared));
            }
        }
    }

    /// The `values` of the tolerance, with a σ once for each distribution that the points have.
    pub(super) fn under_each_distribution(&self, values: Vec<Value>) -> Vec<Value> {
        if !self.is_varied(DISTRIBUTION) {
            return values;
        }
        let distributions = self.choices(DISTRIBUTION);
        let each = values.iter().flat_map(|value| distributions.iter().map(|&d| value.under(d)));
        let mut each: Vec<Value> = each.collect();
        each.dedup();
        each
    }

    /// Reads a range to search, in the half-widths of this scenario's distribution.
    pub(crate) fn range_of(&self, key: Key, text: &str) -> Result<KeyRange> {
        let range = KeyRange::parse(key, text)?.under(self.spec.rig.standard_distribution);
        match range.sigmas {
            Some([_, sigma]) if self.is_varied(DISTRIBUTION) => Err(has_several_half_widths(sigma)),
            _ => Ok(range),
        }
    }

    /// Refuses a design's σ that has a half-width for each value of an axis.
    pub(super) fn check_designed_deviations(&self) -> Result<()> {
        let designs = self.designs_of(TOLERANCE).filter(|_| self.axis(DISTRIBUTION).is_some());
        let mut designs = designs.into_iter().flat_map(|designs| &designs.list);
        let first = designs.find_map(|design| Some((design, design.sigma()?)));
        first.map_or(Ok(()), |(design, sigma)| Err(design.blame(has_several_half_widths(sigma))))
    }

    /// Refuses a σ whose half-width is out of range.
    pub(super) fn check_half_widths(&self) -> Result<()> {
        match self.span(TOLERANCE) {
            [_, widest] if TOLERANCE.allows(widest) => Ok(()),
            [_, widest] => Err(TOLERANCE.refuse(&TOLERANCE.unit().show_rounded(widest, 4))),
        }
    }
}
