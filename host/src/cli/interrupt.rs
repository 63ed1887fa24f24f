//! What Ctrl-C, or a request to terminate, does.

use std::io::{self, Write};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::system::ds3_video::Live;
use crate::{board, files};

/// `timeout` signals a program and then its group, so an interruption this soon is the same one.
const ECHO: Duration = Duration::from_millis(500);

static LIVE: OnceLock<Live> = OnceLock::new();
static IS_SERVING: AtomicBool = AtomicBool::new(false);

/// From now on an interruption is the normal end, as it is for a virtual board.
pub fn is_the_end() {
    IS_SERVING.store(true, Ordering::Relaxed);
}

/// From now on the first interruption only stops `live`, which then completes its files.
pub fn stops(live: Live) {
    files::ffmpeg::shield_from_terminal();
    LIVE.get_or_init(|| live);
}

/// Makes an interruption put any board back on its line, and leave every file as it was.
pub fn handle() {
    let mut stopped: Option<Instant> = None;
    // Without the handler, an interruption would only leave hidden files behind.
    let _ = ctrlc::set_handler(move || {
        if IS_SERVING.load(Ordering::Relaxed) {
            std::process::exit(0);
        }
        if stopped.is_some_and(|at| at.elapsed() < ECHO) {
            return;
        }
        if LIVE.get().is_some_and(Live::stop) {
            stopped = Some(Instant::now());
            return;
        }
        let _ = writeln!(
            io::stderr(),
            "\nerror: interrupted, and no file was changed"
        );
        board::restore_all();
        files::abandon_outputs(130);
    });
}
