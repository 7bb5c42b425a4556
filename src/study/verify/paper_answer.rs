//! The runs behind the plain answer on the paper's claim: the practical bench, and the trade-off
//! between the meter's noise and the standard's tolerance.

use crate::arrays::Mapped;
use crate::diagnostic::Result;
use crate::parallel;
use crate::progress::{Progress, Silent};
use crate::scenario::{Key, Preset, Scenario, Value};
use crate::study::run::screening::{worst_point, worst_rows};
use crate::study::search::solve::limit_of;
use crate::study::{ClaimMap, Row, Solution};

/// The two keys of the trade-off.
pub(crate) const TRADED: [Key; 2] = [Key::Noise, Key::StandardTolerance];

/// Their values. The noises lie round the assumed one, and the tolerances are those that resistors are sold with.
pub(crate) const NOISES: [f64; 4] = [0.001, 0.002, 0.003, 0.004];
pub(crate) const TOLERANCES: [f64; 4] = [0.001, 0.01, 0.02, 0.05];

#[derive(Clone, Debug)]
pub(crate) struct PaperAnswer {
    /// The verdicts of the preset `practical`.
    pub(crate) practical: ClaimMap,
    /// That preset's limit on each of the [`TRADED`] keys.
    pub(crate) practical_limits: Vec<Solution>,
    /// The ideal bench's worst point for each noise, and within that for each tolerance.
    pub(crate) trade_off: Vec<Row>,
}

impl PaperAnswer {
    /// `ideal` is the preset `paper`, with the trials to use.
    pub(super) fn run(ideal: &Scenario, progress: &dyn Progress) -> Result<Self> {
        let (practical, progress) =
            (Scenario::preset(Preset::Practical).run_like(ideal), &Silent(progress));
        let worst_at = |values: [f64; 2]| {
            let mut rig = ideal.clone();
            TRADED
                .into_iter()
                .zip(values)
                .for_each(|(key, value)| rig.pin(key, Value::Number(value)));
            worst_point(&rig, progress)
        };
        let cells =
            NOISES.mapped(|noise| TOLERANCES.mapped(|tolerance| [noise, tolerance])).concat();
        let own_worst = worst_rows(&practical, progress)?;
        Ok(Self {
            practical_limits: parallel::try_map(&TRADED, |&key| {
                limit_of(&practical, key, Some(&own_worst), progress)
            })?,
            practical: ClaimMap::of(&practical, progress)?,
            trade_off: cells.into_iter().map(worst_at).collect::<Result<_>>()?,
        })
    }
}
