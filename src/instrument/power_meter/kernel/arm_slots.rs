//! Where the points of a batch keep the readings of their stand-ins' arms.
//!
//! In a sweep of the unknown, many points come out with the very same polynomials for the standard's
//! arm and the direct arm. Such arms share a slot, and are read once for each block. Arms share only
//! if all that their readings depend on is equal, so sharing changes no result.

use super::stand_in::StandIn;
use crate::instrument::sources::ErrorSources;
use crate::measurement::Arm;
use crate::monte_carlo::Variate;
use crate::monte_carlo::stand_in::Polynomial;

/// The first slots belong to whichever point is running, one for each arm.
pub(super) const UNSHARED_SLOTS: [usize; 3] = [0, 1, 2];

/// All that an arm's readings depend on, beside the draws.
#[derive(PartialEq)]
struct ArmIdentity<'a> {
    arm: Arm,
    centres: [f64; 4],
    changes: [Polynomial; 4],
    variates: Vec<&'a Variate>,
    sources: &'a ErrorSources,
}

/// The distinct arms of a batch so far, in the order of their slots.
#[derive(Default)]
pub(crate) struct ArmSlots<'a>(Vec<ArmIdentity<'a>>);

impl<'a> ArmSlots<'a> {
    /// Gives a stand-in the shared slots of its standard's arm and its direct arm. `variates` are those of its uncertain values.
    pub(crate) fn assign(
        &mut self,
        stand_in: &mut StandIn,
        sources: &'a ErrorSources,
        variates: &[&'a Variate],
    ) {
        for arm in [Arm::Standard, Arm::Direct] {
            let identity = ArmIdentity {
                arm,
                centres: stand_in.centre.of_arm(arm),
                changes: stand_in.changes.of_arm(arm),
                variates: variates.to_vec(),
                sources,
            };
            let known = self.0.iter().position(|known| *known == identity);
            stand_in.slots[arm as usize] = UNSHARED_SLOTS.len() + known.unwrap_or(self.0.len());
            self.0.extend(known.is_none().then_some(identity));
        }
    }
}
