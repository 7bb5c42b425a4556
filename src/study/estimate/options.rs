//! What a caller can add to a table of readings.

use super::given::{GivenPower, GivenStandard, positive};
use super::key_columns::key_of;
use crate::diagnostic::{Error, Result, Warning, quoted};
use crate::input::readings::{OwnNames, Role, Scale, recognise};
use crate::measurement::{Method, NAMES};
use crate::progress::Progress;
use crate::scenario::{Key, Scenario};
use crate::units::number::Decimal;
use crate::units::trimmed;

/// The columns that have a meaning besides the readings, the power, the standard and the keys.
const OTHER_COLUMNS: [&str; 5] = ["nominal", "tolerance", "reading", "value", "unit"];

/// How to turn a table of readings into [`Estimates`](crate::table::Estimates).
///
/// Values are text, with units as in a scenario. The default reads a table that states its own
/// units, power and standard, and applies the paper's estimator.
#[derive(Clone)]
pub struct EstimateOptions<'a> {
    pub(super) unit: Option<(Scale, Option<Warning>)>,
    pub(super) power: Option<GivenPower>,
    pub(super) standard: Option<GivenStandard>,
    pub(super) own_names: OwnNames,
    pub(super) scenario: Option<&'a Scenario>,
    pub(super) groups: Vec<String>,
    pub(super) nominal: Option<String>,
    pub(super) tolerance: Option<String>,
    pub(super) progress: &'a dyn Progress,
}

impl Default for EstimateOptions<'_> {
    fn default() -> Self {
        Self {
            unit: None,
            power: None,
            standard: None,
            own_names: OwnNames::default(),
            scenario: None,
            groups: Vec::new(),
            nominal: None,
            tolerance: None,
            progress: &(),
        }
    }
}

impl<'a> EstimateOptions<'a> {
    /// The unit of powers that have none: `W` with any prefix, `dBm`, or `dB` over the generator's.
    pub fn unit(self, unit: &str) -> Result<Self> {
        Ok(Self { unit: Some(Scale::stated(trimmed(unit), Role::Value)?), ..self })
    }

    /// The generator's power where there is no column `pg`. A bare number is in the readings' unit.
    pub fn power(self, power: &str) -> Result<Self> {
        Ok(Self { power: Some(GivenPower::parse(power)?), ..self })
    }

    /// The standard where there is no column `r0` or `g0`, like `50 ohm` or `20 mS`.
    pub fn standard(self, standard: &str) -> Result<Self> {
        let of = |method: Method| positive(standard, method.unit()).map(|value| (method, value));
        let (method, value) =
            of(Method::Impedance).or_else(|error| of(Method::Admittance).or(Err(error)))?;
        let is_bare = Decimal::is_bare(trimmed(standard));
        Ok(Self { standard: Some(GivenStandard { method, value, is_bare }), ..self })
    }

    /// Says that the table has its own `heading` for a `column`, such as `Fwd DUT` for `p1x`.
    pub fn column(mut self, column: &str, heading: &str) -> Result<Self> {
        let (column, heading) = (trimmed(column).to_lowercase(), trimmed(heading));
        if recognise(&column).is_none()
            && key_of(&column, None).is_none()
            && !Key::is_stated_name(&column)
            && !OTHER_COLUMNS.contains(&&*column)
        {
            let known = format!("{}, pg, r0, g0, {}", NAMES.join(", "), OTHER_COLUMNS.join(", "));
            let remedy = format!(
                "name one of {known} or a scenario's key first, and then your own name for it"
            );
            return Err(Error::input(
                format!("{} is no column of readings", quoted(&column)),
                remedy,
            ));
        }
        let repeats = |known: &(String, String)| {
            known.0 == column || known.1.to_lowercase() == heading.to_lowercase()
        };
        if heading.is_empty() || self.own_names.0.iter().any(repeats) {
            let message = format!("{column} needs one name of its own, not {}", quoted(heading));
            return Err(Error::input(
                message,
                "give each column once, with the text of its header cell",
            ));
        }
        self.own_names.0.push((column, heading.into()));
        Ok(self)
    }

    /// The rig behind the readings. It chooses the estimator and the correction, and gives each
    /// estimate an uncertainty. A column that names one of its keys sets that key for its row.
    #[must_use]
    pub fn scenario(self, scenario: &'a Scenario) -> Self {
        Self { scenario: Some(scenario), ..self }
    }

    /// Gives one row for each value of `column`, with the mean of its repeats. Further calls
    /// group by several columns.
    #[must_use]
    pub fn group(mut self, column: &str) -> Self {
        self.groups.push(column.into());
        self
    }

    /// The value that parts should have, where no column `nominal` gives it.
    #[must_use]
    pub fn nominal(self, nominal: &str) -> Self {
        Self { nominal: Some(nominal.into()), ..self }
    }

    /// How far from it they may be, like `5 %` or `0.5 ohm`, where no column `tolerance` gives it.
    #[must_use]
    pub fn tolerance(self, tolerance: &str) -> Self {
        Self { tolerance: Some(tolerance.into()), ..self }
    }

    /// Asks `progress` before each row whether to stop. A stream has no known length, so it is
    /// told of no advance.
    #[must_use]
    pub fn progress(self, progress: &'a dyn Progress) -> Self {
        Self { progress, ..self }
    }
}
