//! The three arms, the two directions, and the order in which the six readings are taken.

/// What the switch puts before the two-port. Arrays of three are in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Arm {
    Unknown,
    Standard,
    Direct,
}

impl Arm {
    pub(crate) const ALL: [Self; 3] = [Self::Unknown, Self::Standard, Self::Direct];

    /// Its forward and its reverse reading.
    pub(crate) fn readings(self) -> [Reading; 2] {
        let reading = |direction| Reading { arm: self, direction };
        [reading(Direction::Forward), reading(Direction::Reverse)]
    }
}

/// Which side of the two-port the generator is on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Forward,
    Reverse,
}

/// One of the six readings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Reading {
    pub(crate) arm: Arm,
    pub(crate) direction: Direction,
}

/// The readings' names, in the order of [`Reading::ALL`].
pub(crate) const NAMES: [&str; 6] = ["p1x", "p10", "p1", "p2x", "p20", "p2"];

impl Reading {
    /// In the paper's order: every arm forward, then every arm in reverse.
    pub(crate) const ALL: [Self; 6] = [
        Self { arm: Arm::Unknown, direction: Direction::Forward },
        Self { arm: Arm::Standard, direction: Direction::Forward },
        Self { arm: Arm::Direct, direction: Direction::Forward },
        Self { arm: Arm::Unknown, direction: Direction::Reverse },
        Self { arm: Arm::Standard, direction: Direction::Reverse },
        Self { arm: Arm::Direct, direction: Direction::Reverse },
    ];

    /// Its place in [`Reading::ALL`].
    pub(crate) fn position(self) -> usize {
        Arm::ALL.len() * self.direction as usize + self.arm as usize
    }

    pub(crate) fn name(self) -> &'static str {
        NAMES[self.position()]
    }
}

/// The order in time in which the six readings are taken.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum ReadingOrder {
    /// `p1x p10 p1 p2x p20 p2`.
    #[default]
    Paper,
    /// `p1x p10 p1 p2 p20 p2x`. Each arm's two readings then have the same mean time.
    Mirrored,
}

impl ReadingOrder {
    /// How many readings are taken before this one.
    pub(crate) fn turn(self, reading: Reading) -> usize {
        match (self, reading.direction) {
            (Self::Mirrored, Direction::Reverse) => Reading::ALL.len() - 1 - reading.arm as usize,
            _ => reading.position(),
        }
    }
}

/// Which readings share one draw of an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(clippy::enum_variant_names, reason = "reads as the manual does: drawn per trial")]
pub(crate) enum Drawn {
    /// All six.
    PerTrial,
    /// The three forward readings, and the three reverse ones.
    PerDirection,
    /// The two readings of an arm.
    PerArm,
    /// None.
    PerReading,
}

impl Drawn {
    pub(crate) const ALL: [Self; 4] =
        [Self::PerTrial, Self::PerDirection, Self::PerArm, Self::PerReading];

    /// The word after `per` in a scenario.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::PerTrial => "trial",
            Self::PerDirection => "direction",
            Self::PerArm => "arm",
            Self::PerReading => "reading",
        }
    }

    /// Which of a trial's draws a reading sees, counted from 0.
    #[inline]
    pub(crate) fn occasion(self, reading: Reading) -> u8 {
        match self {
            Self::PerTrial => 0,
            Self::PerDirection => reading.direction as u8,
            Self::PerArm => reading.arm as u8,
            Self::PerReading => reading.position() as u8,
        }
    }
}
