//! The flags that change a scenario.
//!
//! Scripts add flags to a common command line, so one may replace another. A warning then says so.

use clap::Args;

use super::console::Console;
use crate::diagnostic::{Error, Place, Result, Warning, quoted};
use crate::scenario::{Key, Scenario};
use crate::units::trimmed;

const SWEEP: &str = "--sweep";

/// What one flag gives one key.
struct Change<'a> {
    flag: &'static str,
    key: Key,
    text: &'a str,
}

impl Change<'_> {
    /// Says that the flag `other` gives the same key its values.
    fn replaced_by(&self, other: &str) -> Warning {
        let Self { flag, key, text } = self;
        let other = if *flag == other { format!("a later {other}") } else { other.into() };
        let message = format!("{} for {key} is not used, as {other} replaces it", quoted(text));
        Warning::new(message, "keep one of the two").at(&Place::new(flag))
    }
}

/// Splits `KEY=VALUE`.
pub(super) fn assignment<'a>(flag: &str, text: &'a str) -> Result<(&'a str, &'a str)> {
    text.split_once('=').map(|(key, value)| (trimmed(key), trimmed(value))).ok_or_else(|| {
        let remedy = "write KEY=VALUE, and quote it if it has spaces, like \"meter.noise=0.5 %\"";
        Error::input(format!("{} has no \"=\"", quoted(text)), remedy).at(&Place::new(flag))
    })
}

/// Changes to a scenario.
#[derive(Args, Debug)]
#[command(next_help_heading = "Scenario")]
pub(super) struct Changes {
    /// Give a scenario key one value, like meter.noise=0.5%. If the key was swept, it no longer is
    #[arg(long, value_name = "KEY=VALUE")]
    pub(super) set: Vec<String>,

    /// Sweep a key over FROM..TO:POINTS, FROM..TO:POINTS:log or a list A,B,C. Repeat the option to
    /// add values or keys
    #[arg(long, value_name = "KEY=VALUES")]
    pub(super) sweep: Vec<String>,

    /// The number of trials (simulated measurements) at each test point
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    pub(super) trials: Option<String>,

    /// The seed of all random draws
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    seed: Option<String>,

    /// Stop a test point before --trials once the confidence interval of its error bound is this
    /// narrow, like "0.01 %"
    #[arg(long, value_name = "WIDTH", allow_hyphen_values = true)]
    precision: Option<String>,
}

impl Changes {
    /// The scenario with these changes. It is valid, and its warnings are shown.
    pub(super) fn apply(&self, scenario: Scenario, console: &Console) -> Result<Scenario> {
        let scenario = self.change(scenario)?;
        scenario.validate()?;
        console.warn(&scenario.warnings());
        Ok(scenario)
    }

    /// The scenario with these changes.
    pub(super) fn change(&self, mut scenario: Scenario) -> Result<Scenario> {
        let changes = self.list()?;
        for (position, &Change { flag, key, text }) in changes.iter().enumerate() {
            let earlier = changes[..position].iter().rfind(|earlier| earlier.key == key);
            let changed = match earlier {
                Some(earlier) if earlier.flag == SWEEP => scenario.extend_sweep(key, text),
                Some(earlier) if flag == SWEEP => {
                    let message = format!("{key} is given to both {} and {SWEEP}", earlier.flag);
                    return Err(Error::input(message, "keep one of the two"));
                }
                None if flag == SWEEP => scenario.sweep(key.name(), text).map(drop),
                _ => {
                    let replaced = earlier.filter(|earlier| earlier.text != text);
                    scenario.warnings.extend(replaced.map(|earlier| earlier.replaced_by(flag)));
                    scenario.set(key.name(), text).map(drop)
                }
            };
            changed.map_err(|error| error.at(&Place::new(flag)))?;
        }
        Ok(scenario)
    }

    /// Warns of each change that the designs from `flag` have undone in `scenario`.
    pub(super) fn warn_if_undone(&self, scenario: &mut Scenario, flag: &str) -> Result<()> {
        for change in self.list()? {
            let designs = scenario.designs_of(change.key);
            let is_undone = match change.flag {
                SWEEP => scenario.axis(change.key).is_none(),
                _ => designs.is_some_and(|designs| designs.overrule(change.key)),
            };
            scenario.warnings.extend(is_undone.then(|| change.replaced_by(flag)));
        }
        Ok(())
    }

    /// A warning for each change of the key called `name`, to which `flag` gives its values.
    pub(super) fn replaced_by(&self, name: &str, flag: &str) -> Result<Vec<Warning>> {
        let of_key = self.list()?.into_iter().filter(|change| change.key.name() == name);
        Ok(of_key.map(|change| change.replaced_by(flag)).collect())
    }

    /// Every single value, then every sweep.
    fn list(&self) -> Result<Vec<Change<'_>>> {
        fn parse<'a>(flag: &'static str, written: &'a str) -> Result<Change<'a>> {
            let (name, text) = assignment(flag, written)?;
            let key = Key::named(name).map_err(|error| error.at(&Place::new(flag)))?;
            Ok(Change { flag, key, text })
        }
        let of_run = [
            ("--trials", Key::Trials, &self.trials),
            ("--seed", Key::Seed, &self.seed),
            ("--precision", Key::Precision, &self.precision),
        ];
        let of_run = of_run
            .into_iter()
            .filter_map(|(flag, key, text)| Some(Ok(Change { flag, key, text: text.as_deref()? })));
        let set = self.set.iter().map(|written| parse("--set", written));
        set.chain(of_run).chain(self.sweep.iter().map(|written| parse(SWEEP, written))).collect()
    }
}
