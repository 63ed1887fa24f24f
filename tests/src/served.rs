//! A virtual board for a test to talk to.

use std::io::{BufRead, BufReader};
use std::process::{Child, Stdio};

use crate::Scratch;

/// `board serve`, until this is dropped.
pub struct Served {
    server: Child,
    pub port: String,
}

impl Served {
    pub fn new(folder: &Scratch, options: &str) -> Self {
        let mut server = folder
            .command(&format!("board serve {options}"))
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let port = BufReader::new(server.stdout.take().unwrap())
            .lines()
            .next()
            .unwrap()
            .unwrap();
        Self { server, port }
    }
}

impl Drop for Served {
    fn drop(&mut self) {
        let _ = self.server.kill();
        self.server.wait().unwrap();
    }
}
