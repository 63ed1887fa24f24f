//! Puts the video of two channels back in order, whatever the difference of their delays.

use std::collections::VecDeque;

use super::CYCLE;

/// With this many octets waiting, a channel stops waiting for the other.
const MOST: usize = CYCLE / 2 - 16;

#[derive(Clone, Debug, Default)]
pub struct Lane {
    /// The video of each octet, under a 1.
    octets: VecDeque<u16>,
    /// The place of the oldest, or else of the next to come.
    oldest: usize,
    live: bool,
    arriving: Option<u16>,
}

impl Lane {
    pub fn push(&mut self, bit: bool) {
        self.arriving = Some(self.arriving.unwrap_or(1) << 1 | u16::from(bit));
    }

    /// `live` says that more octets will follow.
    pub fn end_octet(&mut self, place: usize, live: bool) {
        if place != (self.oldest + self.octets.len()) % CYCLE {
            self.octets.clear();
            self.oldest = place;
        }
        self.octets.push_back(self.arriving.take().unwrap_or(1));
        self.live = live;
    }

    fn is_present(&self) -> bool {
        self.live || !self.octets.is_empty()
    }
}

/// The video of the next octet, if it has come. `crossed` says that lane 1 is the first channel.
pub fn merge(lanes: &mut [Lane; 2], crossed: bool) -> Option<impl Iterator<Item = bool> + use<>> {
    let goes_alone = |one: usize| lanes[one].octets.len() >= MOST || !lanes[1 - one].is_present();
    let lane = (0..2).find(|&one| goes_alone(one)).unwrap_or_else(|| {
        match (CYCLE + lanes[1].oldest - lanes[0].oldest) % CYCLE {
            0 => crossed.into(),
            lead => (lead >= CYCLE / 2).into(),
        }
    });
    let word = lanes[lane].octets.pop_front()?;
    lanes[lane].oldest = (lanes[lane].oldest + 1) % CYCLE;
    Some((0..word.ilog2()).rev().map(move |bit| word >> bit & 1 == 1))
}
