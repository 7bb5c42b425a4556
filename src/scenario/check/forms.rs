//! Things that can be described in several ways, of which a scenario uses one.

use crate::diagnostic::{Error, Result};
use crate::scenario::Key;

/// The ways to describe one thing, the default first.
pub(crate) struct Forms {
    subject: &'static str,
    forms: &'static [&'static [Key]],
    /// All of them in words.
    listed: &'static str,
    /// Why the keys of one form have no effect, and what would give them one.
    pub(crate) displaced: (&'static str, &'static str),
}

const ALL: [Forms; 3] = [
    Forms {
        subject: "two-port",
        forms: &[
            &[Key::InsertionLoss, Key::Isolation, Key::Vswr, Key::Delay],
            &[Key::ZMatrix],
            &[Key::TwoPortFile],
        ],
        listed: "datasheet figures, z or touchstone",
        displaced: ("the two-port is given in another form", "use datasheet figures"),
    },
    Forms {
        subject: "tuners",
        forms: &[
            &[Key::TunerLoss, Key::TunerFarLoss, Key::TunerCentre, Key::TunerVswr],
            &[Key::TunerCalibration],
        ],
        listed: "loss, far_loss, centre and vswr, or file",
        displaced: ("the tuners come from matching.file", "give their figures in its place"),
    },
    Forms {
        subject: "inductor",
        forms: &[&[Key::DutInductance, Key::DutInductorQ], &[Key::DutInductorFile]],
        listed: "inductance and inductor_q, or inductor_touchstone",
        displaced: ("the inductor comes from a file", "give its inductance in the file's place"),
    },
];

impl Forms {
    /// The forms among which `key` is, if any.
    pub(crate) fn of(key: Key) -> Option<&'static Self> {
        ALL.iter().find(|thing| thing.forms.iter().any(|form| form.contains(&key)))
    }
}

/// The keys of the other forms, if `key` belongs to one.
pub(crate) fn conflicting_keys(key: Key) -> impl Iterator<Item = Key> {
    let forms = Forms::of(key).map_or(&[][..], |thing| thing.forms);
    forms.iter().filter(move |form| !form.contains(&key)).flat_map(|form| form.iter().copied())
}

/// Refuses `key` beside a given key of another form.
pub(crate) fn one_form(key: Key, is_given: impl Fn(Key) -> bool) -> Result<()> {
    match conflicting_keys(key).find(|&other| is_given(other)).zip(Forms::of(key)) {
        Some((other, Forms { subject, listed, .. })) => Err(Error::input(
            format!("{key} and {other} both describe the {subject}"),
            format!("keep one form: {listed}"),
        )),
        None => Ok(()),
    }
}
