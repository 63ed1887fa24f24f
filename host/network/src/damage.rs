//! A bad network, for trials.

/// Loses a share of the datagrams, repeats as many, and lets the next overtake as many again.
pub struct Damage<T> {
    share: f64,
    random: fastrand::Rng,
    overtaken: Option<T>,
}

impl<T: Clone> Damage<T> {
    pub fn new(share: f64, seed: u64) -> Self {
        Self {
            share,
            random: fastrand::Rng::with_seed(seed),
            overtaken: None,
        }
    }

    /// Gives what arrives when `datagram` is sent.
    pub fn pass(&mut self, datagram: T) -> impl Iterator<Item = T> + use<T> {
        let [is_lost, is_repeated, is_late] = [(); 3].map(|()| self.random.f64() < self.share);
        let late = self.overtaken.take();
        let copy = (is_repeated && !is_lost).then(|| datagram.clone());
        let mut datagram = (!is_lost).then_some(datagram);
        self.overtaken = datagram.take_if(|_| is_late);
        [datagram, copy, late].into_iter().flatten()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_of_damage_has_its_share() {
        let mut damage = Damage::new(0.01, 1);
        let mut came: Vec<_> = (0..100_000)
            .flat_map(|number| damage.pass(number))
            .collect();
        let late = came.windows(2).filter(|pair| pair[0] > pair[1]).count();
        let all = came.len();
        came.sort_unstable();
        came.dedup();
        for count in [100_000 - came.len(), all - came.len(), late] {
            assert!((880..1120).contains(&count), "{count}");
        }
    }
}
