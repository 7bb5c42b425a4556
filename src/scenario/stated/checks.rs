//! What is wrong or doubtful about the errors that a scenario states.

use crate::diagnostic::{Error, Result, Warning, nearest};
use crate::monte_carlo::Distribution;
use crate::scenario::key::stated::{StatedKey, UNCERTAIN};
use crate::scenario::spread::{Correlation, Spread};
use crate::scenario::{Key, Scenario, Value};
use crate::sorting::CompactSort;

/// The most sources under `[uncertain]` and `[error]` together.
pub(crate) const MOST_SOURCES: usize = 128;

pub(crate) fn too_many_sources() -> Error {
    Error::input(
        format!("[uncertain] and [error] state more than the limit of {MOST_SOURCES} sources"),
        "join small errors of one kind into one, whose sigma is their root sum of squares",
    )
}

impl Key {
    /// The refusal of a search along an error of readings that its scenario lacks.
    pub(crate) fn refuse_undeclared(self) -> Error {
        let remedy = "declare it under [error] with any size, as that gives its unit and its shape";
        Error::input(format!("the scenario declares no {self}"), remedy)
    }
}

impl Scenario {
    /// The name of each source that it states, sorted.
    pub(crate) fn source_names(&self) -> Vec<&'static str> {
        let stated = self.stated_keys().into_iter().filter_map(Key::stated);
        let mut names: Vec<&str> = stated.map(StatedKey::source_name).collect();
        names.compact_sort();
        names.dedup();
        names
    }

    /// The source of a key as the scenario declares it, before any axis or design changes it.
    pub(crate) fn own_spread(&self, key: StatedKey) -> Spread {
        let mut spreads = self.spec.rig.spreads.iter().copied();
        spreads.find(|spread| spread.name == key.source_name()).unwrap_or(key.0.blank)
    }

    /// Each shape that the size `key` has at any point.
    pub(crate) fn shapes(&self, key: Key) -> Vec<Distribution> {
        let Some(stated) = key.stated().filter(|_| key.is_spread()) else { return Vec::new() };
        let declared = self.own_spread(stated).shape;
        let sized = self.extremes(key).into_iter().filter(|value| value.number() != Some(0.0));
        let shape = |value: Value| value.form().and_then(|form| form.shape).unwrap_or(declared);
        let mut shapes: Vec<Distribution> = sized.map(shape).collect();
        shapes.compact_sort();
        shapes.dedup();
        shapes
    }

    /// The file, or the matrix, that takes the place of a hardware key.
    fn file_in_place_of(&self, key: Key) -> Option<Key> {
        let files: &[Key] = match key {
            Key::InsertionLoss | Key::Isolation | Key::Vswr | Key::Delay => {
                &[Key::TwoPortFile, Key::ZMatrix]
            }
            Key::DutResistance | Key::DutPackageInductance | Key::DutPackageCapacitance => {
                &[Key::DutFile]
            }
            Key::StandardResistance
            | Key::StandardPackageInductance
            | Key::StandardPackageCapacitance => &[Key::StandardFile],
            Key::DutInductance | Key::DutInductorQ => &[Key::DutInductorFile],
            // The loss on the device's side is fitted to the file, and keeps its spread.
            Key::TunerFarLoss | Key::TunerVswr => &[Key::TunerCalibration],
            _ => &[],
        };
        files.iter().copied().find(|&file| self.changes(file))
    }

    /// Refuses the spread or the offset of a key that a file takes the place of.
    pub(crate) fn check_is_not_displaced(&self, key: Key) -> Result<()> {
        let displaced = key.uncertain_key().filter(|_| self.has_instrument_of(key));
        let Some((uncertain, file)) =
            displaced.and_then(|uncertain| Some((uncertain, self.file_in_place_of(uncertain)?)))
        else {
            return Ok(());
        };
        Err(Error::input(
            format!("{file} takes the place of {uncertain}, so this error would be left out"),
            format!("set {key} to 0 to do without it, or remove {file}"),
        )
        .with_flag_remedy(format!("give --set {key}=0 to do without it, or remove {file}")))
    }

    /// Checks the stated errors of a scenario without designs.
    pub(crate) fn check_stated_errors(&self) -> Result<()> {
        let keys = self.stated_keys();
        if let Some(&last) = keys.last().filter(|_| self.source_names().len() > MOST_SOURCES) {
            return Err(self.blame(last, too_many_sources()));
        }
        for key in keys.into_iter().filter(|&key| self.changes(key)) {
            self.check_is_not_displaced(key).map_err(|error| self.blame(key, error))?;
        }
        let correlations = self.spec.rig.correlations.as_deref().unwrap_or_default();
        for member in Correlation::members(correlations).into_iter().map(Key::of_hardware) {
            self.check_can_be_correlated(member)
                .map_err(|error| self.blame(Key::Correlation, error))?;
        }
        Ok(())
    }

    fn check_can_be_correlated(&self, member: Key) -> Result<()> {
        let size = Key::named(&format!("{UNCERTAIN}.{member}"))?;
        if !self.is_given(size) {
            let remedy = "give it one under [uncertain], or take it out of the correlation";
            return Err(Error::input(format!("{member} has no spread"), remedy));
        }
        if self.shapes(size).iter().any(|shape| shape.degrees_of_freedom().is_finite()) {
            return Err(Error::input(
                format!(
                    "{member} has degrees of freedom, and the GUM has no rule to correlate those"
                ),
                "remove its dof, or take it out of the correlation",
            ));
        }
        Ok(())
    }

    /// Why the spread of the hardware key `uncertain` has no effect, and what would give it one.
    pub(crate) fn spread_is_idle(
        &self,
        key: Key,
        uncertain: Key,
    ) -> Option<(&'static str, &'static str)> {
        let is_everywhere = |number: f64| self.span(uncertain) == [number; 2];
        match uncertain {
            Key::TunerLoss if self.changes(Key::TunerCalibration) => None,
            Key::ResonatorQ if !self.changes(uncertain) => self.idle_because(Key::ResonatorTuning),
            _ if self.idle_because(uncertain).is_some() => self.idle_because(uncertain),
            _ if is_everywhere(f64::INFINITY) => {
                Some(("the key that it is an error of has no finite value", "give that key one"))
            }
            _ if is_everywhere(0.0) && key.unit().is_ratio() => Some((
                "it is a percentage of a value of 0",
                "give that key a value, or remove this spread",
            )),
            _ => None,
        }
    }

    /// A warning if `key` would add an error of readings that may be a misspelling.
    /// One that comes with a whole table, `is_table`, is only doubted beside a similar name.
    pub(crate) fn doubt_of_new_error(&self, key: Key, is_table: bool) -> Option<Warning> {
        let is_new = key.is_error_of_readings() && self.declared(key).is_none();
        let name = key.stated().filter(|_| is_new)?.source_name();
        let leaf = |name: &'static str| name.split_once('.').unwrap_or_default();
        let known =
            self.source_names().into_iter().map(leaf).filter(|known| known.0 == leaf(name).0);
        let remedy = match nearest(leaf(name).1, known.map(|known| known.1)) {
            Some(near) => format!("did you mean {}.{near}?", leaf(name).0),
            None if is_table => return None,
            None => {
                "check its spelling. Unless its table under [error] says otherwise, an error is \
                     drawn anew for each of the six readings"
                    .into()
            }
        };
        Some(Warning::new(format!("the scenario declares no {name}, so it is added"), remedy))
    }

    /// A warning for each spread that says what a built-in tolerance says too, as one of a preset may.
    pub(crate) fn doubts_of_double_counting(&self) -> impl Iterator<Item = Warning> {
        let twins =
            [(Key::StandardResistance, Key::StandardTolerance), (Key::Power, Key::PowerTolerance)];
        let spreads = self.stated_keys().into_iter().filter(|key| key.is_spread());
        spreads.filter_map(move |spread| {
            let (hardware, tolerance) =
                twins.into_iter().find(|twin| spread.uncertain_key() == Some(twin.0))?;
            (self.changes(spread) && self.changes(tolerance)).then(|| {
                Warning::new(
                    format!("both {spread} and {tolerance} say how well {hardware} is known, so both errors count"),
                    format!("if the spread is meant to replace the tolerance, set {tolerance} to 0"),
                )
            })
        })
    }

    /// A warning for each size whose column would hold a half-width in some rows and a σ in others.
    pub(crate) fn doubts_of_shapes(&self) -> impl Iterator<Item = Warning> {
        self.varied_keys().filter_map(|key| {
            let shapes = self.shapes(key);
            let names = Vec::from_iter(shapes.iter().map(|shape| shape.name())).join(", ");
            (shapes.len() > 1).then(|| {
                Warning::new(
                    format!("the values of {key} differ in shape ({names}), which its column does not show"),
                    "give them all one shape before you plot, rank or reuse that column",
                )
            })
        })
    }
}
