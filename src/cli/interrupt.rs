//! Ctrl-C, for the commands that have something to do or say before they end.

use std::sync::atomic::{AtomicBool, Ordering};

/// The status that shells give a command ended by Ctrl-C.
const INTERRUPTED: i32 = 130;

static IS_REQUESTED: AtomicBool = AtomicBool::new(false);

/// From now on a first Ctrl-C only cancels the study, and a second ends the process.
pub(super) fn catch() {
    let handler = || {
        if IS_REQUESTED.swap(true, Ordering::Relaxed) {
            end();
        }
    };
    // A host that handles or ignores the signal keeps doing so.
    ctrlc::try_set_handler(handler).ok();
}

pub(super) fn is_requested() -> bool {
    IS_REQUESTED.load(Ordering::Relaxed)
}

/// Ends the process as Ctrl-C would have. A shell leaves its loop only if the signal did that.
pub(super) fn end() -> ! {
    #[cfg(unix)]
    signal_hook::low_level::emulate_default_handler(signal_hook::consts::SIGINT).ok();
    std::process::exit(INTERRUPTED)
}
