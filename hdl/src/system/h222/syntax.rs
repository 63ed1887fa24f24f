//! The fields of ITU-T H.222.0, by its names. A `Bits` is a byte's place or a field's value, and a
//! `usize` is a flag's place in its byte.

use crate::prelude::*;

pub(super) const H262_VIDEO: u64 = 0x02;
pub(super) const MPEG1_AUDIO: u64 = 0x03;
pub(super) const PRIVATE_PES: u64 = 0x06;
/// AVC-695's descriptors, which tell its private streams apart.
pub(super) const AUDIO_TAG: u64 = 0x65;
pub(super) const DATA_TAG: u64 = 0x66;
pub(super) const CONTROL_TAG: u64 = 0x67;

constants! {
    /// A transport packet and its adaptation field (2.4.3.2 and 2.4.3.4).
    pub(super) struct TransportPacket {
        sync_byte: Bits<8> = 0,
        pid_high: Bits<8> = 1,
        transport_error_indicator: usize = 7,
        payload_unit_start_indicator: usize = 6,
        pid_low: Bits<8> = 2,
        continuity_counter: Bits<8> = 3,
        has_adaptation_field: usize = 5,
        has_payload: usize = 4,
        header_bytes: Bits<8> = 4,
        adaptation_field_length: Bits<8> = 4,
        adaptation_flags: Bits<8> = 5,
        discontinuity_indicator: usize = 7,
        pcr_flag: usize = 4,
        pcr_ends: Bits<8> = 11,
        last_byte: Bits<8> = 187,
        bytes: Bits<8> = 188,
        sync_value: Bits<8> = 0x47,
        stuffing_value: Bits<8> = 0xFF,
        pat_pid: Bits<13> = 0,
        null_pid: Bits<13> = 0x1FFF,
    }

    /// A PES packet's header (2.4.3.6). A time stamp has five bytes.
    pub(super) struct PesPacket<const N> {
        start_code_ends: Bits<N> = 2,
        stream_id: Bits<N> = 3,
        length_high: Bits<N> = 4,
        length_low: Bits<N> = 5,
        first_flags: Bits<N> = 6,
        original_or_copy: usize = 0,
        second_flags: Bits<N> = 7,
        pts_flag: usize = 7,
        dts_flag: usize = 6,
        header_data_length: Bits<N> = 8,
        pts: Bits<N> = 9,
        pts_ends: Bits<N> = 13,
        dts: Bits<N> = 14,
    }

    /// A PAT or a PMT (2.4.4.3 and 2.4.4.8). A field of two bytes is placed by its second.
    pub(super) struct Section {
        table_id: Bits<12> = 0,
        section_syntax_indicator: usize = 7,
        section_length: Bits<12> = 2,
        program_number: Bits<12> = 4,
        version_number: Bits<12> = 5,
        current_next_indicator: usize = 0,
        section_number: Bits<12> = 6,
        last_section_number: Bits<12> = 7,
        pcr_pid: Bits<12> = 9,
        program_info_length: Bits<12> = 11,
        crc_bytes: Bits<12> = 4,
        pat_id: Bits<8> = 0x00,
        pmt_id: Bits<8> = 0x02,
        /// From here on, a section with no `section_syntax_indicator` has no CRC.
        first_private_id: Bits<8> = 0x40,
        // In an entry of the PAT.
        entry_number: Bits<2> = 1,
        program_map_pid: Bits<2> = 3,
        // In an entry of the PMT.
        stream_type: Bits<12> = 0,
        elementary_pid: Bits<12> = 2,
        es_info_length: Bits<12> = 4,
    }

    pub(super) struct StreamType {
        mpeg1_video: Bits<8> = 0x01,
        h262_video: Bits<8> = H262_VIDEO,
        mpeg1_audio: Bits<8> = MPEG1_AUDIO,
        mpeg2_audio: Bits<8> = 0x04,
        private_pes: Bits<8> = PRIVATE_PES,
        /// What AVC-695 itself gives its private streams.
        h222_1: Bits<8> = 0x09,
        audio_tag: Bits<8> = AUDIO_TAG,
        data_tag: Bits<8> = DATA_TAG,
        control_tag: Bits<8> = CONTROL_TAG,
    }

    pub(super) struct StreamId {
        private_stream_1: Bits<8> = 0xBD,
        audio: Bits<8> = 0xC0,
        video: Bits<8> = 0xE0,
    }
}
