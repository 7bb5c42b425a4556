//! Tuner calibrations: the S-parameters of every state, reduced to the tuner law.

mod fit;
mod focus;
mod maury;
mod quadric;
mod states;

use std::path::Path;

use self::states::StateSet;
use super::{band, foreign, text};
use crate::diagnostic::{Error, Place, Result, Warning};
use crate::network::TunerLaw;
use crate::sorting::CompactSort;
use crate::units::Unit;

pub(crate) use fit::TunerFit;
pub(crate) use states::DevicePort;

/// The largest file, in bytes.
const SIZE_LIMIT: u64 = 128 << 20;

/// Who laid a calibration file out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TunerFormat {
    Maury,
    Focus,
}

impl TunerFormat {
    pub(crate) fn maker(self) -> &'static str {
        match self {
            Self::Maury => "Maury",
            Self::Focus => "Focus",
        }
    }

    /// The format that a text's first lines show, if it is a tuner calibration.
    pub(crate) fn of(text: &str) -> Option<Self> {
        text.lines().take(text::HEADER_LINES).find_map(|line| {
            if maury::is_signature(line) {
                Some(Self::Maury)
            } else {
                focus::is_header(line).then_some(Self::Focus)
            }
        })
    }
}

/// The refusal of Maury's other format, which lists the frequencies of each state in turn.
pub(super) fn swept_file_refusal(text: &str) -> Option<Error> {
    text::strip_label(foreign::first_lines(text).next()?, "maury swept tuner file")?;
    let remedy = "export a .tun file at fixed frequencies, or give the tuner's matching.loss";
    Some(Error::input("this is a Maury swept tuner file, which rollett does not read", remedy))
}

/// A Maury `.tun` file or a Focus text export, with the law fitted at each of its frequencies.
#[derive(Clone, Debug)]
pub(crate) struct TunerCalibration {
    place: Place,
    format: TunerFormat,
    range: [f64; 2],
    /// By rising frequency, for each port. A file may determine the law from one side only.
    fits: [Result<Vec<TunerFit>>; 2],
    warnings: Vec<Warning>,
}

impl TunerCalibration {
    /// The content of a file of up to 128 MiB.
    pub(crate) fn read(path: &Path) -> Result<Vec<u8>> {
        text::read_file(path, SIZE_LIMIT)
    }

    /// Reads a file's content, and fits the law. `name` appears in messages.
    pub(crate) fn from_bytes(bytes: &[u8], name: &str) -> Result<Self> {
        let place = Place::new(name);
        text::check_size(bytes.len() as u64, SIZE_LIMIT, &place)?;
        let text = text::decode(bytes, &place)?;
        if let Some(refusal) = swept_file_refusal(&text) {
            return Err(refusal.at(&place));
        }
        let format = TunerFormat::of(&text).ok_or_else(|| {
            let message = "this is no tuner calibration: it has neither Maury's \"Freq …, N positions\" lines nor Focus's \"Gamma s11\" column";
            Error::input(message, "give a Maury .tun file or a Focus text export").at(&place)
        })?;
        let mut warnings = Vec::new();
        let mut sets = match format {
            TunerFormat::Maury => maury::parse(&text, &place, &mut warnings)?,
            TunerFormat::Focus => focus::parse(&text, &place, &mut warnings)?,
        };
        sets.compact_sort_by(|a, b| a.frequency.total_cmp(&b.frequency));
        let [Some(first), Some(last)] = [sets.first(), sets.last()] else {
            let remedy = "export it again with its S-parameters";
            return Err(Error::input("the calibration has no states", remedy).at(&place));
        };
        warnings.extend(states::passivity_warning(&sets, &place));
        let fits = [DevicePort::One, DevicePort::Two].map(|port| {
            let fit = |set: &StateSet| TunerFit::new(set, port).map_err(|error| error.at(&place));
            sets.iter().map(fit).collect()
        });
        Ok(Self { range: [first.frequency, last.frequency], place, format, fits, warnings })
    }

    pub(crate) fn format(&self) -> TunerFormat {
        self.format
    }

    /// The first and the last frequency, in hertz.
    pub(crate) fn range(&self) -> [f64; 2] {
        self.range
    }

    /// The fit at each of the file's frequencies, rising. There is at least one.
    pub(crate) fn fits(&self, device_port: DevicePort) -> Result<&[TunerFit]> {
        self.fits[device_port as usize].as_deref().map_err(Error::clone)
    }

    /// The law at a frequency. Between the file's frequencies each of its four parameters is
    /// interpolated linearly; beyond them there is an error.
    pub(crate) fn law_at(&self, frequency: f64, device_port: DevicePort) -> Result<TunerLaw> {
        let [first, last] = self.range;
        let Some(frequency) = band::within(self.range, frequency) else {
            let [frequency, first, last] =
                [frequency, first, last].map(|hertz| Unit::Hertz.show(hertz));
            return Err(Error::input(
                format!("{frequency} is outside the range of {}, {first} to {last}", self.place),
                "choose a frequency within that range; a calibration is never extrapolated",
            ));
        };
        let fits = self.fits(device_port)?;
        let above = fits.partition_point(|fit| fit.frequency < frequency);
        let law_of = |fit: &TunerFit| fit.usable_law().map_err(|error| error.at(&self.place));
        if fits[above].frequency == frequency {
            return law_of(&fits[above]);
        }
        let (low, high) = (&fits[above - 1], &fits[above]);
        let share = (frequency - low.frequency) / (high.frequency - low.frequency);
        let (low, high) = (law_of(low)?, law_of(high)?);
        let blend = |from: f64, to: f64| from + (to - from) * share;
        Ok(TunerLaw {
            loss_db: blend(low.loss_db, high.loss_db),
            far_loss_db: blend(low.far_loss_db, high.far_loss_db),
            centre: low.centre + (high.centre - low.centre) * share,
            vswr: blend(low.vswr, high.vswr),
        })
    }

    /// What was irregular in the file, and what is doubtful in the fits that serve the
    /// frequencies from `lowest` to `highest`.
    pub(crate) fn warnings(
        &self,
        [lowest, highest]: [f64; 2],
        device_port: DevicePort,
    ) -> Vec<Warning> {
        let fits = self.fits(device_port).unwrap_or_default();
        let start = fits.partition_point(|fit| fit.frequency <= lowest).saturating_sub(1);
        let end = fits.partition_point(|fit| fit.frequency < highest) + 1;
        let used = fits.get(start..end.min(fits.len())).unwrap_or_default();
        let doubts = fit::doubts(used).map(|warning| warning.at(&self.place));
        self.warnings.iter().cloned().chain(doubts).collect()
    }
}

#[cfg(test)]
mod tests;
