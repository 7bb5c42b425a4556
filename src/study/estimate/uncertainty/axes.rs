//! Whether a scenario describes the one rig that a row of readings came from.

use crate::diagnostic::{Error, Result};
use crate::instrument::impedance;
use crate::measurement::Method;
use crate::scenario::spec::{CorrectionMode, PartSpec};
use crate::scenario::{Key, Scenario};

/// A doubt in the susceptance below this share of the admittance does not move a correction.
const SLIGHT_SUSCEPTANCE: f64 = 0.01;

/// Refuses a scenario that is invalid, or whose instrument gives no power readings.
pub(crate) fn check_takes_readings(scenario: &Scenario) -> Result<()> {
    scenario.check_is_power_meter(
        "estimating from readings",
        "give the scenario of the rig that took them",
    )?;
    scenario.check_has_built_in_estimator("estimating from readings with a scenario")?;
    scenario.validate()
}

/// Refuses a sweep of anything that readings need one value of, unless each row gives it.
pub(crate) fn check_axes(scenario: &Scenario, given_by_rows: &[Key]) -> Result<()> {
    let is_corrected = scenario.chooses(CorrectionMode::Model);
    // In shunt the susceptance of a part depends on its resistance, unless it is a pure one.
    let keeps_reactance = |key| {
        let rig = scenario.point(0).spec().rig;
        let is_pure = || impedance(&rig.dut, rig.frequency).is_ok_and(|ohms| ohms.im == 0.0);
        matches!(key, Key::DutResistance | Key::DutInductorQ)
            && (rig.method == Method::Impedance || is_pure())
    };
    let swept = scenario.axes().iter().filter(|axis| axis.len() > 1).map(|axis| axis.key);
    let open: Vec<Key> = swept.filter(|key| !given_by_rows.contains(key)).collect();
    let is_hidden = |key: Key| key == Key::Frequency || key.is_of_dut();
    if let Some(&key) = open.iter().find(|&&key| !is_hidden(key)) {
        return Err(refusal(&[key], "the readings came from one rig"));
    }
    let needed: Vec<Key> =
        open.into_iter().filter(|&key| is_corrected && !keeps_reactance(key)).collect();
    match needed[..] {
        [] if is_corrected => check_susceptance(scenario, given_by_rows),
        [] => Ok(()),
        _ => Err(refusal(&needed, "the correction needs each row's own frequency and reactance")),
    }
}

/// Refuses a correction for admittance whose susceptance would come from the default resistance.
fn check_susceptance(scenario: &Scenario, given_by_rows: &[Key]) -> Result<()> {
    let rig = scenario.point(0).spec().rig;
    let siemens = |times: f64| {
        let part = PartSpec { resistance: times * rig.dut.resistance, ..rig.dut.clone() };
        impedance(&part, rig.frequency).map(|ohms| ohms.inv())
    };
    let hangs_on_resistance = match (siemens(1.0), siemens(2.0)) {
        (Ok(nominal), Ok(other)) => {
            (nominal.im - other.im).abs() > SLIGHT_SUSCEPTANCE * nominal.norm()
        }
        _ => false,
    };
    let is_stated = [Key::DutResistance, Key::DutFile]
        .iter()
        .any(|key| scenario.is_given(*key) || given_by_rows.contains(key));
    if rig.method == Method::Impedance || is_stated || !hangs_on_resistance {
        return Ok(());
    }
    Err(Error::input(
        "the correction needs the unknown's susceptance, which a series reactance alone does not give",
        "give its marked dut.resistance too, or its parallel dut.package_capacitance",
    ))
}

fn refusal(swept: &[Key], reason: &str) -> Error {
    let listed =
        |name: fn(Key) -> String| swept.iter().copied().map(name).collect::<Vec<_>>().join(", ");
    let (verb, each) = if swept.len() == 1 { ("is", "it") } else { ("are", "each") };
    let (keys, columns) = (listed(|key| key.name().into()), listed(Key::column));
    let column = format!("or a column in the readings ({columns})");
    Error::input(
        format!("{keys} {verb} swept, but {reason}"),
        format!("give {each} one value, {column}"),
    )
    .with_flag_remedy(format!("give {each} one value, like --set {}=VALUE, {column}", swept[0]))
}
