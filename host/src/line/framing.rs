//! A DS1 as each of its two frame formats sees it, and which of them it has.

use videotrunk_sim::cores::Ds1Deframer;
use videotrunk_types::ds1::{ESF_FRAMES, FRAME_BITS};

/// The compiled deframer in one format, and its counts.
pub struct Framing {
    pub core: Ds1Deframer,
    pub framed_bits: u64,
    pub f_errors: u64,
    pub crc_errors: u64,
    octet: u8,
}

impl Framing {
    pub fn new(esf: bool) -> Self {
        let mut core = Ds1Deframer::default();
        (core.enable, core.esf) = (true, esf);
        Self {
            core,
            framed_bits: 0,
            f_errors: 0,
            crc_errors: 0,
            octet: 0,
        }
    }

    pub fn push(&mut self, bit: bool) {
        self.core.data = bit;
        self.core.tick();
        self.framed_bits += u64::from(self.core.in_frame());
        self.f_errors += u64::from(self.core.f_error());
        self.crc_errors += u64::from(self.core.crc_error());
        self.octet = self.octet << 1 | u8::from(bit);
    }

    /// The DS0, from 0, that the latest bit has ended, and its octet. Out of frame it keeps time.
    pub fn octet(&self) -> Option<(usize, u8)> {
        let index = usize::from(self.core.bit_index());
        (index > 0 && index % 8 == 0).then(|| (index / 8 - 1, self.octet))
    }

    /// Whether it is an ESF of which at least half the CRCs were right.
    pub fn has_right_crcs(&self) -> bool {
        let multiframes = self.framed_bits / (ESF_FRAMES * FRAME_BITS) as u64;
        self.core.esf && 2 * self.crc_errors + 2 <= multiframes
    }

    /// Payload can imitate either pattern, but only a true ESF has right CRCs.
    pub fn is_esf(sf: &Self, esf: &Self) -> bool {
        esf.framed_bits > 0 && (esf.has_right_crcs() || esf.framed_bits >= sf.framed_bits)
    }
}
