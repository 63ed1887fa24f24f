//! One direction of a connection: each line's faults, and its delay.

use std::collections::VecDeque;

use super::Lines;
use super::mode::Mode;
use crate::job::Summary;
use crate::line::{Channel, LineChunk};
use crate::system::Job;

pub struct Network {
    channels: [Channel; 2],
    /// The octets on their way. A line has ones until its first arrives.
    in_flight: [VecDeque<u8>; 2],
}

impl Network {
    /// Each `direction` has errors of its own. `delay` is that of the earlier line, in seconds.
    pub fn new(job: &Job, mode: Mode, delay: f64, direction: u64) -> Self {
        let (rates, skew) = (mode.line_rates().map(f64::from), job.h221.skew);
        let channel = |port: usize| {
            let mut impairments = job.impairments.clone();
            impairments.seed ^= (2 * direction + port as u64) << 62;
            Channel::new(&impairments, rates[port])
        };
        let ones = |port: usize| {
            let seconds = delay + [-skew, skew][port].max(0.0);
            vec![0xFF; (seconds * rates[port] / 8.0).round() as usize].into()
        };
        Self {
            channels: [0, 1].map(channel),
            in_flight: [0, 1].map(ones),
        }
    }

    /// What comes out while `lines` go in.
    pub fn pass(&mut self, mut lines: Lines, summary: &mut Summary) -> Lines {
        [0, 1].map(|port| {
            let (sent, in_flight) = (std::mem::take(&mut lines[port]), &mut self.in_flight[port]);
            let count = sent.len();
            in_flight.extend(sent);
            let chunk = LineChunk::Bits(in_flight.drain(..count).collect());
            let chunk = self.channels[port].pass(chunk);
            summary.line_bits += chunk.periods();
            chunk.into_bytes()
        })
    }

    pub fn report(&self, summary: &mut Summary) {
        for channel in &self.channels {
            summary.channel.add(channel.report());
        }
    }
}
