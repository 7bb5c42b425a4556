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
        [Direction::Forward, Direction::Reverse].map(|direction| Reading { arm: self, direction })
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
    /// In the order that they are taken: every arm forward, then every arm in reverse.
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
