//! An M12L64322A-6 SDRAM at its pins, which holds whatever drives it to the data sheet.

use thiserror::Error;

/// Times are in picoseconds.
const NS: i64 = 1000;
const T_RCD: i64 = 18 * NS;
const T_RP: i64 = 18 * NS;
const T_RAS: i64 = 42 * NS;
const T_RC: i64 = 60 * NS;
const T_RFC: i64 = 60 * NS;
const T_RRD: i64 = 12 * NS;
/// Data comes this long after an edge, and stays this long after the next.
const T_AC: i64 = 7 * NS;
const T_OH: i64 = 2 * NS;
const POWER_UP: i64 = 200_000 * NS;
const REFRESH_INTERVAL: i64 = 15_600 * NS;
/// Refreshes may be this many ahead of their time, or behind it.
const REFRESH_SLACK: i64 = 8;
/// Write recovery and the setting of the mode each take this many clocks.
const RECOVERY_CLOCKS: i64 = 2;
/// The one mode that is modelled: a CAS latency of 2, and bursts of one word.
const MODE: u16 = 0x20;
const ALL_BANKS: u16 = 1 << 10;
const LONG_AGO: i64 = i64::MIN / 2;

/// A rule that was broken.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum SdramFault {
    #[error("the SDRAM was used before its 200 µs, precharge, two refreshes and mode")]
    StartUp,
    #[error("the SDRAM was given a mode or a command that is not modelled")]
    Unknown,
    #[error("the SDRAM's {0} was not kept")]
    Timing(&'static str),
    #[error("an SDRAM bank was open when it had to be closed, or the reverse")]
    BankState,
    #[error("the SDRAM was refreshed too seldom")]
    Refresh,
    #[error("the FPGA and the SDRAM both drove the data bus")]
    Contention,
    #[error("the SDRAM was written while nothing drove the data bus")]
    Floating,
}

/// The chip's inputs at a rising edge.
#[derive(Clone, Copy, Debug)]
pub struct SdramInputs {
    /// RAS, CAS and WE, from bit 2 down, all active low.
    pub command: u8,
    pub bank: u8,
    pub address: u16,
    pub data: Option<u32>,
}

impl SdramInputs {
    pub const SET_MODE: u8 = 0b000;
    pub const REFRESH: u8 = 0b001;
    pub const PRECHARGE: u8 = 0b010;
    pub const ACTIVATE: u8 = 0b011;
    pub const WRITE: u8 = 0b100;
    pub const READ: u8 = 0b101;
    pub const NOP: u8 = 0b111;
}

#[derive(Clone, Copy)]
struct Bank {
    row: Option<u16>,
    activated: i64,
    precharged: i64,
    written: i64,
}

/// The chip. It counts time by its clock.
pub struct Sdram {
    period: i64,
    now: i64,
    words: Vec<u32>,
    banks: [Bank; 4],
    /// The precharge and the refreshes of the start-up that it has had.
    start_up_steps: u32,
    mode_set: Option<i64>,
    refreshed: i64,
    /// When it would be if refreshes were the only clock.
    refreshed_until: i64,
    /// The words read at the last three edges, the newest first.
    reads: [Option<u32>; 3],
    busy_clocks: u64,
    words_moved: u64,
}

fn require(holds: bool, fault: SdramFault) -> Result<(), SdramFault> {
    if holds { Ok(()) } else { Err(fault) }
}

impl Sdram {
    /// A chip whose clock has this period in picoseconds. It starts full of noise.
    pub fn new(period: u32) -> Self {
        let bank = Bank {
            row: None,
            activated: LONG_AGO,
            precharged: LONG_AGO,
            written: LONG_AGO,
        };
        Self {
            period: period.into(),
            now: 0,
            words: (0..1_u32 << 21)
                .map(|at| at.wrapping_mul(0x9E37_79B9))
                .collect(),
            banks: [bank; 4],
            start_up_steps: 0,
            mode_set: None,
            refreshed: LONG_AGO,
            refreshed_until: 0,
            reads: [None; 3],
            busy_clocks: 0,
            words_moved: 0,
        }
    }

    /// What it drives, this many picoseconds after its last edge, or a little before.
    #[inline]
    pub fn bus(&self, since_edge: i64) -> Option<u32> {
        match since_edge {
            ..T_OH => self.reads[2],
            T_OH..T_AC => None,
            _ => self.reads[1],
        }
    }

    /// Its clocks so far: all of them, those with a row open or a refresh in hand, and those that
    /// moved a word.
    pub fn clocks(&self) -> [u64; 3] {
        [
            (self.now / self.period) as u64,
            self.busy_clocks,
            self.words_moved,
        ]
    }

    /// A rising edge.
    #[inline]
    pub fn edge(&mut self, inputs: SdramInputs) -> Result<(), SdramFault> {
        self.now += self.period;
        self.reads = [None, self.reads[0], self.reads[1]];
        let is_busy = |bank: &Bank| bank.row.is_some() || self.now - bank.precharged < T_RP;
        let is_refreshing = self.now - self.refreshed < T_RFC;
        let is_rest = inputs.command == SdramInputs::NOP;
        self.busy_clocks += u64::from(!is_rest || is_refreshing || self.banks.iter().any(is_busy));
        let is_driving = self.reads[1].or(self.reads[2]).is_some();
        require(!is_driving || inputs.data.is_none(), SdramFault::Contention)?;
        let is_overdue = self.now - self.refreshed_until > REFRESH_SLACK * REFRESH_INTERVAL;
        require(self.mode_set.is_none() || !is_overdue, SdramFault::Refresh)?;
        if is_rest {
            Ok(())
        } else {
            self.command(inputs)
        }
    }

    fn wait(&self, since: i64, time: i64, name: &'static str) -> Result<(), SdramFault> {
        require(self.now - since >= time, SdramFault::Timing(name))
    }

    fn command(&mut self, inputs: SdramInputs) -> Result<(), SdramFault> {
        let recovery = RECOVERY_CLOCKS * self.period;
        require(self.now >= POWER_UP, SdramFault::StartUp)?;
        self.wait(self.refreshed, T_RFC, "tRFC")?;
        self.wait(self.mode_set.unwrap_or(LONG_AGO), recovery, "tMRD")?;
        let index = usize::from(inputs.bank & 3);
        let bank = self.banks[index];
        match inputs.command {
            SdramInputs::PRECHARGE => {
                let is_all = inputs.address & ALL_BANKS != 0;
                self.start_up_steps = self.start_up_steps.max(is_all.into());
                for index in (0..4).filter(|&other| is_all || other == index) {
                    self.wait(self.banks[index].activated, T_RAS, "tRAS")?;
                    self.wait(self.banks[index].written, recovery, "write recovery")?;
                    (self.banks[index].row, self.banks[index].precharged) = (None, self.now);
                }
            }
            SdramInputs::REFRESH | SdramInputs::SET_MODE => {
                for bank in &self.banks {
                    require(bank.row.is_none(), SdramFault::BankState)?;
                    self.wait(bank.precharged, T_RP, "tRP")?;
                }
                if inputs.command == SdramInputs::REFRESH {
                    require(self.start_up_steps > 0, SdramFault::StartUp)?;
                    self.start_up_steps = self.start_up_steps.saturating_add(1);
                    self.refreshed = self.now;
                    self.refreshed_until = (self.refreshed_until + REFRESH_INTERVAL)
                        .min(self.now + REFRESH_SLACK * REFRESH_INTERVAL);
                } else {
                    require(self.start_up_steps >= 3, SdramFault::StartUp)?;
                    require(inputs.address == MODE, SdramFault::Unknown)?;
                    (self.mode_set, self.refreshed_until) = (Some(self.now), self.now);
                }
            }
            SdramInputs::ACTIVATE => {
                require(self.mode_set.is_some(), SdramFault::StartUp)?;
                require(bank.row.is_none(), SdramFault::BankState)?;
                self.wait(bank.precharged, T_RP, "tRP")?;
                self.wait(bank.activated, T_RC, "tRC")?;
                for other in &self.banks {
                    self.wait(other.activated, T_RRD, "tRRD")?;
                }
                (self.banks[index].row, self.banks[index].activated) =
                    (Some(inputs.address & 0x7FF), self.now);
            }
            SdramInputs::READ | SdramInputs::WRITE => {
                let row = bank.row.ok_or(SdramFault::BankState)?;
                require(inputs.address >> 8 == 0, SdramFault::Unknown)?;
                self.wait(bank.activated, T_RCD, "tRCD")?;
                let place = usize::from(row) << 10 | index << 8 | usize::from(inputs.address);
                self.words_moved += 1;
                if inputs.command == SdramInputs::READ {
                    self.reads[0] = Some(self.words[place]);
                } else {
                    self.words[place] = inputs.data.ok_or(SdramFault::Floating)?;
                    self.banks[index].written = self.now;
                }
            }
            _ => return Err(SdramFault::Unknown),
        }
        Ok(())
    }
}
