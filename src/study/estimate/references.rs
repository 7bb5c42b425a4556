//! The generator's power and the standard: from the row, else the caller, else the scenario.

use super::given::{GivenPower, positive};
use super::options::EstimateOptions;
use crate::diagnostic::{Error, Result, Warning};
use crate::input::readings::{Measurement, ReadingsFile, Scale};
use crate::measurement::{Method, Readings};
use crate::study::Assessor;
use crate::units::number::{exact, shifted};
use crate::units::{Conversion, Unit};

/// The readings bear an unusually large power out if they reach this share of it.
const LEAST_SHARE_OF_POWER: f64 = 0.01;

/// The watts that a bare `number` means. It is in the readings' unit or in watts, and the first
/// measurement, which no generator can be weaker than, mostly rules one out.
fn bare_power(
    number: f64,
    file: &ReadingsFile<'_>,
    is_unit_given: bool,
) -> Result<(f64, Option<Warning>)> {
    let in_readings_unit = match file.direct_scale {
        Some(Scale::Absolute(Conversion::Decimal(power))) if power != 0 => shifted(number, power),
        Some(Scale::Absolute(Conversion::Level(power))) => {
            10f64.powf(number / 10.0 + f64::from(power))
        }
        _ => {
            return Ok((
                positive(&exact(number), Unit::Watt).map_err(|error| error.about("power"))?,
                None,
            ));
        }
    };
    let least = file.peek().map_or(0.0, Measurement::least_power);
    let fits_unit = in_readings_unit > least;
    let fits_watts =
        number > least && (!Unit::Watt.is_unusual(number) || least > LEAST_SHARE_OF_POWER * number);
    let show = |watts| Unit::Watt.show_rounded(watts, 6);
    let (stated, remedy) =
        (format!("the power {} has no unit", exact(number)), "write its unit, like \"10 mW\"");
    let read_as = |watts| {
        (watts, Some(Warning::new(format!("{stated}; it was read as {}", show(watts)), remedy)))
    };
    match (fits_unit, fits_watts) {
        (true, false) if is_unit_given => Ok((in_readings_unit, None)),
        (true, false) => Ok(read_as(in_readings_unit)),
        (true, true) if is_unit_given => Ok(read_as(in_readings_unit)),
        (false, true) => Ok(read_as(number)),
        _ => Err(Error::input(
            format!("{stated}, and may be {} or {}", show(in_readings_unit), show(number)),
            remedy,
        )),
    }
}

fn missing_power() -> Error {
    Error::input("the generator's power is missing", "add a column pg, or give the power")
        .with_flag_remedy(
            "add pg as a column or above the readings, or give it like --power \"10 mW\"",
        )
}

fn missing_standard() -> Error {
    let column = "add a column r0 (g0 for admittance)";
    Error::input("the standard's value is missing", format!("{column}, or give the standard"))
        .with_flag_remedy(format!("{column}, or give it like --standard \"50 ohm\""))
}

fn other_method(than: &str) -> Error {
    Error::input(
        format!("one of the readings and {than} is for impedance, the other for admittance"),
        "use r0 with method = impedance, and g0 with method = admittance",
    )
}

/// What stands in for a row's power and standard.
pub(super) struct References {
    power: Option<f64>,
    standard: Option<f64>,
    pub(super) method: Method,
}

impl References {
    /// Adds to `warnings` where the two come from, if that may surprise. `of_rig` is the first
    /// row's rig.
    pub(super) fn new(
        options: &EstimateOptions<'_>,
        file: &ReadingsFile<'_>,
        of_rig: Option<&Assessor>,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self> {
        let power = match options.power {
            Some(GivenPower::Watts(watts)) => Some(watts),
            Some(GivenPower::Bare(number)) if !file.has_power() => {
                let (watts, warning) = bare_power(number, file, options.unit.is_some())?;
                warnings.extend(warning);
                Some(watts)
            }
            Some(GivenPower::Bare(_)) | None => None,
        };
        let has_power = file.has_power() || power.is_some() || options.scenario.is_some();
        if !has_power
            && file.direct_scale != Some(Scale::Gain)
            && !file.peek().is_some_and(Measurement::is_all_gains)
        {
            return Err(missing_power().at(&file.header_place()));
        }
        let of_scenario = options.scenario.map(|scenario| scenario.point(0).spec().rig.method);
        if let (Some(standard), None) = (options.standard, file.method()) {
            warnings.extend(standard.check(of_scenario)?);
        }
        let method = file.method().or(options.standard.map(|given| given.method)).or(of_scenario);
        let method = method.ok_or_else(|| missing_standard().at(&file.header_place()))?;
        if of_scenario.is_some_and(|of_scenario| of_scenario != method) {
            return Err(other_method("the scenario").at(file.place()));
        }

        let rig_power = of_rig.map(|rig| Unit::Watt.show(rig.power()));
        warnings.extend(origin("power", file.has_power(), options.power.is_some(), rig_power));
        let rig_standard = of_rig.map(|rig| method.unit().show_rounded(rig.standard(), 6));
        warnings.extend(origin(
            "standard",
            file.method().is_some(),
            options.standard.is_some(),
            rig_standard,
        ));
        let standard =
            options.standard.filter(|given| given.method == method).map(|given| given.value);
        Ok(Self { power, standard, method })
    }

    pub(super) fn complete(
        &self,
        measurement: &Measurement,
        rig: Option<&Assessor>,
    ) -> Result<Readings> {
        // Gains give the same estimate at any power.
        let any_power = measurement.is_all_gains().then_some(Measurement::POWER_OF_GAINS);
        let power = measurement.power.or(self.power).or(rig.map(Assessor::power)).or(any_power);
        let standard = match measurement.standard {
            Some((method, _)) if method != self.method => {
                return Err(other_method("the first header"));
            }
            Some((_, value)) => Some(value),
            None => self.standard.or(rig.map(Assessor::standard)),
        };
        Ok(measurement
            .readings(power.ok_or_else(missing_power)?, standard.ok_or_else(missing_standard)?))
    }
}

fn origin(name: &str, has_column: bool, is_given: bool, of_rig: Option<String>) -> Option<Warning> {
    match (has_column, is_given) {
        (true, true) => {
            let message =
                format!("the {name} that was given is not used, as the table has its own");
            Some(
                Warning::new(message, "leave it out")
                    .with_flag_remedy(format!("leave out --{name}")),
            )
        }
        (false, false) => {
            let warning = Warning::new(
                format!("the {name} is the scenario's, {}", of_rig?),
                format!("give the {name} if it was another"),
            );
            Some(warning.with_flag_remedy(format!("give --{name} if it was another")))
        }
        _ => None,
    }
}
