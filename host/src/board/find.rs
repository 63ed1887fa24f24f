//! Finds the board that is plugged in.

use std::thread;

use super::{Board, ports};
use crate::{Error, Result};

impl Board {
    /// Opens the only board among the [`ports`]. Each device that may be one is asked.
    pub fn find() -> Result<Self> {
        let likely = ports().into_iter().filter(|found| found.is_likely);
        only_answer(&Vec::from_iter(likely.map(|found| found.port)), Self::open)
    }
}

fn only_answer<T: Send>(ports: &[String], open: fn(&str) -> Result<T>) -> Result<T> {
    // All at once, as it takes seconds to give up on one.
    let tried: Vec<_> = thread::scope(|scope| {
        let asked = Vec::from_iter(ports.iter().map(|port| scope.spawn(move || open(port))));
        asked
            .into_iter()
            .filter_map(|thread| thread.join().ok())
            .collect()
    });
    let (mut boards, mut failures) = (Vec::new(), Vec::new());
    for result in tried {
        match result {
            Ok(board) => boards.push(board),
            Err(error) => failures.push(error.to_string()),
        }
    }
    match (boards.pop(), boards.is_empty()) {
        (Some(only), true) => Ok(only),
        (Some(_), false) => Err(Error::Usage(
            "there are several boards: pick one with --port".into(),
        )),
        (None, _) if failures.is_empty() => Err(Error::Engine(
            "no board was found: plug one in, give its --port, or run `videotrunk board serve`"
                .into(),
        )),
        (None, _) => Err(Error::Engine(failures.join("; "))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_answers_is_a_board() {
        let among = |ports: &str| {
            let ports = Vec::from_iter(ports.split_whitespace().map(String::from));
            let found = only_answer(&ports, |port| match port.starts_with("board") {
                true => Ok(port.to_owned()),
                false => Err(Error::Engine(format!("{port} is silent"))),
            });
            found.unwrap_or_else(|error| error.to_string())
        };
        assert_eq!(among("modem board1 meter"), "board1");
        assert_eq!(among("modem meter"), "modem is silent; meter is silent");
        assert!(among("board1 modem board2").contains("several boards"));
        assert!(among("").contains("no board was found"));
    }
}
