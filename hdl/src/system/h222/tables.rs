use super::crc::SectionCrc;
use super::packet_writer::PayloadOut;
use super::syntax::{AUDIO_TAG, CONTROL_TAG, DATA_TAG, H262_VIDEO, MPEG1_AUDIO, PRIVATE_PES};
use crate::prelude::*;

// A byte of a template is a literal, or one of these in its bits 8 to 10.
const PID_HIGH: u64 = 1 << 8;
const PID_LOW: u64 = 2 << 8;
const SECTION_LENGTH: u64 = 3 << 8;
const VERSION: u64 = 4 << 8;
const FRAME_RATE: u64 = 5 << 8;
const PROFILE: u64 = 6 << 8;

constants! {
    struct Field {
        pid_high: Bits<12> = PID_HIGH,
        pid_low: Bits<12> = PID_LOW,
        section_length: Bits<12> = SECTION_LENGTH,
        version_number: Bits<12> = VERSION,
        frame_rate_code: Bits<12> = FRAME_RATE,
        profile_and_level: Bits<12> = PROFILE,
    }
}

// Which PID, in the low bits of such a byte.
const VIDEO: u64 = 0;
const SOUND: u64 = 1;
const CONTROL: u64 = 2;
const DATA: u64 = 3;
const PMT: u64 = 4;

/// AVC-695 tables 5 and 6, from the pointer field: the PAT, and then the parts of
/// the PMT, which are its head, video, G.722, MPEG audio, control and data.
#[rustfmt::skip]
const PARTS: [&[u64]; 7] = [
    &[0, 0x00, 0xB0, 13, 0, 0, 0xC1, 0, 0, 0, 1, PID_HIGH | PMT, PID_LOW | PMT],
    &[0, 0x02, 0xB0, SECTION_LENGTH, 0, 1, VERSION, 0, 0, PID_HIGH | SOUND, PID_LOW | SOUND, 0xF0, 0],
    &[H262_VIDEO, PID_HIGH | VIDEO, PID_LOW | VIDEO, 0xF0, 5, 0x02, 3, FRAME_RATE, PROFILE, 0x5F],
    &[PRIVATE_PES, PID_HIGH | SOUND, PID_LOW | SOUND, 0xF0, 4, AUDIO_TAG, 2, 0x04, 0xFF],
    &[MPEG1_AUDIO, PID_HIGH | SOUND, PID_LOW | SOUND, 0xF0, 0],
    &[PRIVATE_PES, PID_HIGH | CONTROL, PID_LOW | CONTROL, 0xF0, 4, CONTROL_TAG, 2, 0x01, 0xFF],
    &[PRIVATE_PES, PID_HIGH | DATA, PID_LOW | DATA, 0xF0, 4, DATA_TAG, 2, 0xFF, 0xFF],
];

/// Sixteen bytes for each part. Bit 11 marks a part's last.
fn template(address: u64) -> u64 {
    let (part, at) = (
        PARTS
            .get(address as usize >> 4)
            .copied()
            .unwrap_or_default(),
        address as usize & 15,
    );
    part.get(at)
        .map_or(0, |byte| byte | u64::from(at + 1 == part.len()) << 11)
}

/// The payload of a packet with these parts: the pointer field, the section and its CRC.
fn payload(parts: u64) -> u64 {
    let lengths = PARTS
        .iter()
        .enumerate()
        .map(|(n, part)| (parts >> n & 1) * part.len() as u64);
    lengths.sum::<u64>() + 4
}

/// Makes the PAT, and a PMT that lists only the streams in use. Its version moves
/// on when they change. Latency: a byte is ready a clock after `take`, and takes must
/// be three clocks apart.
#[derive(LogicBlock, SmartDefault)]
pub(super) struct ProgramTables {
    pub clock: Signal<In, Clock>,
    pub streams: Signal<In, Bits<4>>,
    pub mpeg_audio: Signal<In, Bit>,
    /// The four streams', and then the PMT's.
    pub pids: [Signal<In, Bits<13>>; 5],
    pub frame_rate_code: Signal<In, Bits<4>>,
    pub profile_and_level: Signal<In, Bits<8>>,
    pub start_pat: Signal<In, Bit>,
    pub start_pmt: Signal<In, Bit>,
    pub payload: PayloadOut,
    crc: SectionCrc,
    parts_left: DFF<Bits<7>>,
    at: DFF<Bits<4>>,
    listed: DFF<Bits<7>>,
    version: DFF<Bits<5>>,
    section_length: DFF<Bits<8>>,
    pointer_sent: DFF<Bit>,
    covered: DFF<Bit>,
    sent: DFF<Bits<8>>,
    used: Signal<Local, Bits<7>>,
    pid: Signal<Local, Bits<13>>,
    field: Signal<Local, Bits<12>>,
    fields: Field,
    #[default(Rom::of(template))]
    template: Rom<7, Bits<12>>,
    #[default(Rom::of(|parts| u64::from(parts.trailing_zeros().min(7)) << 4))]
    first_part: Rom<7, Bits<7>>,
    #[default(Rom::of(payload))]
    payloads: Rom<7, Bits<8>>,
}

impl Logic for ProgramTables {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, parts_left, at, listed, version, section_length);
        dff_setup!(self, clock, pointer_sent, covered, sent);
        clock!(self, clock, crc);
        self.payload.starts.next = true;
        self.payload.data.next = self.sent.q.val();
        self.payloads.address.next = self.parts_left.q.val();
        self.payload.length.next = self.payloads.data.val();
        self.first_part.address.next = self.parts_left.q.val();
        self.template.address.next = self.first_part.data.val() | bit_cast::<7, 4>(self.at.q.val());
        self.crc.restart.next = self.start_pat.val() || self.start_pmt.val();
        self.crc.valid.next = self.covered.q.val();
        self.crc.data.next = self.sent.q.val();
        self.used.next = bits::<7>(0b10)
            .replace_bit(2, self.streams.val().get_bit(0))
            .replace_bit(3, self.streams.val().get_bit(1) && !self.mpeg_audio.val())
            .replace_bit(4, self.streams.val().get_bit(1) && self.mpeg_audio.val())
            .replace_bit(5, self.streams.val().get_bit(2))
            .replace_bit(6, self.streams.val().get_bit(3));
        match self.template.data.val().get_bits::<3>(0).index() {
            0 => self.pid.next = self.pids[0].val(),
            1 => self.pid.next = self.pids[1].val(),
            2 => self.pid.next = self.pids[2].val(),
            3 => self.pid.next = self.pids[3].val(),
            _ => self.pid.next = self.pids[4].val(),
        }

        self.field.next = self.template.data.val() & 0x700;

        self.covered.d.next = false;
        if self.start_pat.val() || self.start_pmt.val() {
            self.pointer_sent.d.next = false;
            self.at.d.next = 0.into();
            self.parts_left.d.next = 1.into();
            if self.start_pmt.val() {
                self.parts_left.d.next = self.used.val();
                self.listed.d.next = self.used.val();
                if self.listed.q.val().any() && self.listed.q.val() != self.used.val() {
                    self.version.d.next = self.version.q.val() + 1;
                }
            }
        } else if self.payload.take.val() {
            self.pointer_sent.d.next = true;
            self.covered.d.next = self.pointer_sent.q.val();
            if !self.pointer_sent.q.val() {
                self.section_length.d.next = self.payload.length.val() - 4;
            }
            if self.parts_left.q.val() == 0 {
                // The CRC takes in its own top byte, which only shifts it.
                self.sent.d.next = self.crc.crc.val().get_bits::<8>(24);
            } else {
                self.at.d.next = self.at.q.val() + 1;
                if self.template.data.val().get_bit(11) {
                    self.at.d.next = 0.into();
                    self.parts_left.d.next =
                        self.parts_left.q.val() & (self.parts_left.q.val() - 1);
                }
                self.sent.d.next = self.template.data.val().get_bits::<8>(0);
                if self.field.val() == self.fields.pid_high {
                    self.sent.d.next = bit_cast::<8, 5>(self.pid.val().get_bits::<5>(8)) | 0xE0;
                } else if self.field.val() == self.fields.pid_low {
                    self.sent.d.next = self.pid.val().get_bits::<8>(0);
                } else if self.field.val() == self.fields.section_length {
                    self.sent.d.next = self.section_length.q.val();
                } else if self.field.val() == self.fields.version_number {
                    self.sent.d.next = (bit_cast::<8, 5>(self.version.q.val()) << 1) | 0xC1;
                } else if self.field.val() == self.fields.frame_rate_code {
                    self.sent.d.next = bit_cast::<8, 4>(self.frame_rate_code.val()) << 3;
                } else if self.field.val() == self.fields.profile_and_level {
                    self.sent.d.next = self.profile_and_level.val();
                }
            }
        }
    }
}
