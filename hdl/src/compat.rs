//! The paths of release 1, for the programs that were written against it.

pub(crate) mod board {
    pub use super::flat::{CoderStreamer, DecoderStreamer, Gateware};
    pub use crate::board::converters::{ConverterPins, I2sReceiver, I2sTransmitter, VideoOutput};
    pub use crate::board::ds3_video::{PayloadLoop, RunControl, TestCard, Tones};
}

pub mod codec {
    pub use super::flat::{LaneReceiver, SlotDemultiplexer, SlotMultiplexer};
    pub use crate::system::ds3_video::slots::{LaneTransmitter, SlotFormat};
    pub use crate::system::ds3_video::{Coder, Decoder};
}

pub mod crossing {
    pub use crate::common::crossing::{
        AsyncFifo, CountCrossing, ElasticStore, PulseCounter, PulseCrossing, SampleCrossing,
        Synchroniser,
    };
}

pub mod ds1 {
    pub use crate::line::ds1::{Ds1Deframer, Ds1Framer};
}

pub mod ds2 {
    pub use crate::line::ds2::{M12Demultiplexer, M12Multiplexer};
}

pub mod ds3 {
    pub use crate::line::ds3::{
        Ds3Monitor, M13Demultiplexer, M13Multiplexer, M23Deframer, M23Demultiplexer, M23Framer,
        M23Multiplexer,
    };
}

pub mod h130 {
    pub use crate::board::h130::H130Gateware;
    pub use crate::system::h130::{
        AlawCompressor, AlawExpander, H130Receiver, H130Scrambler, H130Transmitter,
    };
}

pub mod h221 {
    pub use crate::system::h221::{H221Deframer, H221Framer, H221Receiver, H221Transmitter};
}

pub mod h222 {
    pub use crate::system::h222::{
        H222Demultiplexer as TsDemultiplexer, H222Multiplexer as TsMultiplexer,
    };
}

pub mod h261 {
    pub use crate::system::bch::{BchDeframer, BchFramer};
}

pub mod link {
    pub use super::flat::{
        InputRing, OutputRing, RegisterFile, RequestParser, Responder, Transports,
    };
    pub use crate::board::link::{UartReceiver, UartTransmitter};
}

pub mod prbs {
    pub use crate::line::prbs::{PrbsChecker, PrbsGenerator};
}

pub mod primitives {
    pub use crate::common::{
        Const, DualClockRam, EventCounter, Fifo, Persistence, Queue, Ram, RateDivider, Resettable,
        Rom, with_reset,
    };
}

pub mod sound {
    pub use super::flat::{Ds1Playout, SoundDecoder};
    pub use crate::system::ds3_video::sound::{
        Compressor, Concealment, Expander, LipSync, SoundEncoder,
    };
}

pub mod terminal {
    pub use crate::system::ds3_video::Terminal;
}

pub mod video {
    pub use super::flat::{
        Blanking, BlockCoder, BlockDecoder, BlockSender, Equaliser, FieldStore, InterpolationError,
        LineDelay, LineTerms, Neighbours, PictureCoder, PictureDecoder, PictureRaster, Playout,
        Reconstruction, ResidualCoder, ResidualDecoder, VideoInput, WordCoder,
    };
    pub use crate::system::ds3_video::picture::{
        BlackBurst, ClockRecovery, CorrectionFilter, DpcmDecoder, DpcmEncoder, HighPass,
        Interpolator, Phases, SyncSeparator, ntsc, tables,
    };
}

pub mod xbit {
    pub use crate::system::ds3_video::xbit::{XbitDeframer, XbitFramer, XbitReceiver, XbitSender};
}

/// Release 1's flat ports on the blocks that now have interfaces.
mod flat {
    use crate::board::{converters, ds3_video as gateware, link};
    use crate::prelude::ast::{VerilogExpression, VerilogLink, VerilogStatement};
    use crate::prelude::*;
    use crate::system::ds3_video::{picture, slots, sound};

    type Clk = Signal<In, Clock>;
    type I1 = Signal<In, Bit>;
    type O1 = Signal<Out, Bit>;
    type I<const N: usize> = Signal<In, Bits<N>>;
    type O<const N: usize> = Signal<Out, Bits<N>>;

    fn signal(path: &str) -> VerilogExpression {
        VerilogExpression::Signal(path.split_whitespace().collect())
    }

    /// A link between ports of different names, which rust-hdl cannot print.
    fn wires(links: Vec<VerilogLink>, old: &str, new: &str) -> Vec<VerilogStatement> {
        let wire = |link| match link {
            VerilogLink::Forward(link) => (new, old, link.my_name),
            VerilogLink::Backward(link) | VerilogLink::Bidirectional(link) => {
                (old, new, link.my_name)
            }
        };
        let assign = |(to, from, member): (&str, &str, String)| {
            VerilogStatement::Assignment(
                signal(&(to.to_owned() + &member)),
                signal(&(from.to_owned() + &member)),
            )
        };
        links.into_iter().map(wire).map(assign).collect()
    }

    /// Each entry is `old port: type`, with `= new port` if that differs. After a `;` come the
    /// inputs that release 1 did not have. `+ store` puts the coder's field store back inside.
    /// All is `#[inline]`, so only its users compile it.
    macro_rules! flat {
        ($($name:ident $(<$($N:ident),+>)? = $block:ty {
            $($old:ident: $kind:ty $(= $($new:ident).+)?),* $(,)?
            $(; $($($tied:ident).+ = $value:literal),+)?
        } $(+ $store:ident)?)*) => {$(
            #[derive(Default)]
            pub struct $name $(<$(const $N: usize),+>)? {
                $(pub $old: $kind,)*
                inner: $block,
                $($store: picture::ErrorStore,)?
            }

            impl $(<$(const $N: usize),+>)? Logic for $name $(<$($N),+>)? {
                #[inline]
                fn update(&mut self) {
                    $(self.$old.link(&mut flat!(@port self.inner, $old $($($new)+)?));)*
                    $($(self.inner.$($tied).+.next = $value.into();)+)?
                    $(self.inner.$store.join(&mut self.$store.port);
                    self.clock.link(&mut self.$store.clock);)?
                }

                #[inline]
                fn connect(&mut self) {
                    $(logic::logic_connect_link_fn(
                        &mut self.$old,
                        &mut flat!(@port self.inner, $old $($($new)+)?),
                    );)*
                    $($(self.inner.$($tied).+.connect();)+)?
                    $(logic::logic_connect_join_fn(&mut self.inner.$store, &mut self.$store.port);
                    self.$store.clock.connect();)?
                }

                #[inline]
                fn hdl(&self) -> Verilog {
                    let mut code = vec![$($(VerilogStatement::Assignment(
                        signal(stringify!(inner.$($tied).+)),
                        VerilogExpression::Literal($value.into()),
                    )),+)?];
                    $(let [.., new] = [stringify!(inner.$old), $(stringify!(inner.$($new).+))?];
                    code.extend(wires(<$kind>::link_hdl("", "", ""), stringify!($old), new));)*
                    $(let (port, clock) = (stringify!($store.port), stringify!($store.clock));
                    code.extend(wires(picture::StoreOut::link_hdl("", "", ""), port, "inner.store"));
                    code.push(VerilogStatement::Assignment(signal(clock), signal("clock")));)?
                    Verilog::Combinatorial(code)
                }
            }

            impl $(<$(const $N: usize),+>)? Block for $name $(<$($N),+>)? {
                #[inline]
                fn connect_all(&mut self) {
                    self.connect();
                    $(self.$old.connect_all();)*
                    self.inner.connect_all();
                    $(self.$store.connect_all();)?
                }

                #[inline]
                fn update_all(&mut self) {
                    self.update();
                    $(self.$old.update_all();)*
                    self.inner.update_all();
                    $(self.$store.update_all();)?
                }

                #[inline]
                fn has_changed(&self) -> bool {
                    $(self.$old.has_changed() ||)* $(self.$store.has_changed() ||)? self.inner.has_changed()
                }

                #[inline]
                fn accept(&self, name: &str, probe: &mut dyn Probe) {
                    probe.visit_start_scope(name, self);
                    $(self.$old.accept(stringify!($old), probe);)*
                    self.inner.accept("inner", probe);
                    $(self.$store.accept(stringify!($store), probe);)?
                    probe.visit_end_scope(name, self);
                }
            }
        )*};
        (@port $inner:expr, $old:ident) => { $inner.$old };
        (@port $inner:expr, $old:ident $($new:ident)+) => { $inner.$($new).+ };
    }

    flat! {
        PictureRaster = picture::PictureRaster {
            clock: Clk, phase: I<6>, line: I<10>, position: I<9>, late_line: O<10> = raster.line,
            index: O<9> = raster.index,
        }
        VideoInput = picture::VideoInput {
            clock: Clk, in_valid: I1 = source.valid, in_sample: I<9> = source.data,
            valid: O1 = samples.valid, sample: O<9> = samples.data, line: O<10> = samples.line,
            pel: O<10> = samples.pel, locked: O1,
        }
        WordCoder = picture::WordCoder {
            clock: Clk, valid: I1 = samples.valid, sample: I<9> = samples.data,
            sample_line: I<10> = samples.line, sample_pel: I<10> = samples.pel,
            step: O1 = words.valid, line: O<10> = words.line, position: O<9> = words.position,
            word: O<6> = words.data, dropped: O<9>,
        }
        LineDelay = picture::LineDelay {
            clock: Clk, in_step: I1 = newest.valid, in_line: I<10> = newest.line,
            in_position: I<9> = newest.position, in_word: I<6> = newest.data,
            step: O1 = delayed.valid, line: O<10> = delayed.line, position: O<9> = delayed.position,
            word: O<6> = delayed.data,
        }
        Equaliser = picture::Equaliser {
            clock: Clk, phase: I<6> = raster.phase, line: I<10> = raster.line,
            index: I<9> = raster.index, bypass: I1, error: I<12>, valid: O1 = equalised.valid,
            equalised: O<10> = equalised.data,
        }
        LineTerms = picture::LineTerms {
            clock: Clk, phase: I<6> = raster.phase, line: I<10> = raster.line,
            index: I<9> = raster.index, word: I<6>, dropped: I<9>, own: O<13>, across: O<13>,
            late_dropped: O<9>, guess: O<9>,
        }
        InterpolationError = picture::InterpolationError {
            clock: Clk, phase: I<6> = raster.phase, line: I<10> = raster.line,
            index: I<9> = raster.index, unfiltered: I1, own: I<13>, across: I<13>, field_start: O1,
            error: O<12>,
        } + store
        FieldStore = picture::FieldStore {
            clock: Clk, phase: I<6> = raster.phase, line: I<10> = raster.line,
            index: I<9> = raster.index, word: I<6>, fresh: I1, after: O<6>, middle: O<6>,
            earlier: O<6>,
        }
        Reconstruction = picture::Reconstruction {
            clock: Clk, phase: I<6> = raster.phase, line: I<10> = raster.line,
            index: I<9> = raster.index, word: I<6>, fresh: I1, after_usable: I1, earlier_usable: I1,
            kept: O<9>, guess: O<9>,
        }
        BlockDecoder = picture::BlockDecoder {
            clock: Clk, bit_valid: I1 = bits.valid, data: I1 = bits.data,
            run_start: I1 = bits.run_start, phase: I<6> = raster.phase, line: I<10> = raster.line,
            index: I<9> = raster.index, sent: O<13>,
        }
        BlockSender = picture::BlockSender {
            clock: Clk, field_start: I1, block_valid: I1 = coded.valid, block: I<20> = coded.data,
            advance: I1, run_start: I1, data: O1,
        }
        ResidualCoder = picture::ResidualCoder {
            clock: Clk, phase: I<6> = raster.phase, line: I<10> = raster.line,
            index: I<9> = raster.index, dropped: I<9>, guess: I<9>, slot_step: I1 = words.valid,
            slot_line: I<10> = words.line, slot_position: I<9> = words.position,
            slot_word: I<6> = words.data, step: O1 = sent.valid, word: O<6> = sent.data,
        }
        ResidualDecoder = picture::ResidualDecoder {
            clock: Clk, phase: I<6> = raster.phase, slot_line: I<10> = words.line,
            slot_position: I<9> = words.position, slot_word: I<6> = words.data,
            line: I<10> = raster.line, index: I<9> = raster.index, sent: O<13>;
            words.valid = false, words.pel_tick = false, words.live = false, words.fresh = false
        }
        Neighbours = picture::Neighbours {
            clock: Clk, step: I1 = words.valid, line: I<10> = words.line,
            position: I<9> = words.position, live: I1 = words.live, fresh: I1 = words.fresh,
            burst_phase: O1, shown_line: O<10>, shown_burst_phase: O1, shown_stored: O1,
            shown_live: O1, earlier_live: O1, after_usable: O1, earlier_usable: O1;
            words.data = 0, words.pel_tick = false
        }
        Playout = picture::Playout {
            clock: Clk, slot_start: I1 = slots.start, flag_good: I1 = slots.flag_good,
            frame_start: I1 = slots.frame_start, framed: I1 = slots.framed,
            slot_valid: I1 = slots.valid, slot_position: I<9> = slots.position,
            slot_word: I<6> = slots.data, unseen: I1, pel_tick: O1 = words.pel_tick,
            step: O1 = words.valid, line: O<10> = words.line, position: O<9> = words.position,
            word: O<6> = words.data, live: O1 = words.live, fresh: O1 = words.fresh, retimed: O1,
        }
        Blanking = picture::Blanking {
            clock: Clk, phase: I<6>, slot_line: I<10> = words.line,
            slot_position: I<9> = words.position, slot_word: I<6> = words.data,
            slot_burst_phase: I1, fresh: I1 = words.fresh, pel_tick: I1 = words.pel_tick,
            shown_line: I<10>, shown_burst_phase: I1, picture: I<9>, valid: O1 = samples.valid,
            sample: O<9> = samples.data, line: O<10> = samples.line, pel: O<10> = samples.pel;
            words.valid = false, words.live = false
        }
        BlockCoder = picture::BlockCoder {
            clock: Clk, example_rule: I1, align: I1, error_valid: I1 = errors.valid,
            error: I<10> = errors.data, valid: O1 = blocks.valid, block: O<20> = blocks.data,
        }
        PictureCoder = picture::PictureCoder {
            clock: Clk, example_rule: I1, valid: I1 = samples.valid, sample: I<9> = samples.data,
            sample_line: I<10> = samples.line, sample_pel: I<10> = samples.pel,
            step: O1 = words.valid, line: O<10> = words.line, position: O<9> = words.position,
            word: O<6> = words.data, field_start: O1, block_valid: O1 = blocks.valid,
            block: O<20> = blocks.data,
        } + store
        PictureDecoder = picture::PictureDecoder {
            clock: Clk, black_on_loss: I1, pel_tick: I1 = words.pel_tick, step: I1 = words.valid,
            slot_line: I<10> = words.line, slot_position: I<9> = words.position,
            slot_word: I<6> = words.data, live: I1 = words.live, fresh: I1 = words.fresh,
            second_valid: I1 = bits.valid, second_data: I1 = bits.data,
            run_start: I1 = bits.run_start, valid: O1 = samples.valid, sample: O<9> = samples.data,
            line: O<10> = samples.line, pel: O<10> = samples.pel, showing: O1, moving: O1,
        }
        SlotMultiplexer = slots::SlotMultiplexer {
            clock: Clk, step: I1 = words.valid, line: I<10> = words.line,
            position: I<9> = words.position, word: I<6> = words.data, sound_ready: I1,
            sound_read: O1, sound_word: I<6>, read: I1, out_word: O<6>, run_start: O1,
            slot_start: O1, slot_format: Signal<Out, slots::SlotFormat>, level: O<10>, slip: O1,
        }
        LaneReceiver = slots::LaneReceiver {
            clock: Clk, valid: I1, payload: I1, tributary: I<3>, opportunity: I1,
            word_valid: O1 = words.valid, word: O<7> = words.data,
        }
        SlotDemultiplexer = slots::SlotDemultiplexer {
            clock: Clk, in_frame: I1, word_valid: I1 = lanes.valid, lanes: I<7> = lanes.data,
            slot_start: O1 = video.start, slot_format: Signal<Out, slots::SlotFormat>,
            flag_good: O1 = video.flag_good, flag_errored: O1, frame_start: O1 = video.frame_start,
            locked: O1, framed: O1 = video.framed, line: O<10>, word: O<6> = video.data,
            video_valid: O1 = video.valid, position: O<9> = video.position,
            sound_valid: O1 = sound.valid, sound_mark: O1 = sound.mark,
            second_valid: O1 = second.valid, second_data: O1 = second.data,
            run_start: O1 = second.run_start,
        }
        Ds1Playout = sound::Ds1Playout {
            clock: Clk, word_valid: I1 = words.valid, word: I<6> = words.data,
            word_mark: I1 = words.mark, gap: I1 = words.broken, valid: O1 = ds1.valid,
            data: O1 = ds1.data, mark: O1 = ds1.mark, broken: O1 = ds1.broken, slip: O1,
        }
        SoundDecoder = sound::SoundDecoder {
            clock: Clk, ds1_valid: I1 = ds1.valid, ds1_data: I1 = ds1.data, mark: I1 = ds1.mark,
            broken: I1 = ds1.broken, carry_data: I1, sound_valid: O1, sound: O<64>, sound_mark: O1,
            data_valid: O1, data_ds0: O<3>, data_octet: O<8>, in_frame: O1, ais: O1, crc_error: O1,
            parity_error: O1,
        }
        RequestParser = link::RequestParser {
            clock: Clk, valid: I1 = bytes.valid, data: I<8> = bytes.data, ready: O1 = bytes.ready,
            busy: I1 = reads.busy, header: O<48> = reads.header, channel: O<3>,
            put_start: O1 = writes.start, put: O1 = writes.valid, put_data: O<8> = writes.data,
            offset: O<16> = writes.offset, commit: O1 = writes.commit, get: O1 = reads.valid,
            damaged: O1,
        }
        Responder = link::Responder {
            clock: Clk, get: I1 = reads.valid, header: I<48> = reads.header, busy: O1 = reads.busy,
            fetch: O1 = fetch.valid, offset: O<16> = fetch.data, fetched: I<8>,
            valid: O1 = bytes.valid, data: O<8> = bytes.data, ready: I1 = bytes.ready,
        }
        Transports = link::Transports {
            clock: Clk, uart_step: I<16>, uart_rx: I1 = pins.uart_rx, uart_tx: O1 = pins.uart_tx,
            pipe_in_write: I1 = pins.pipe_in_write, pipe_in_data: I<16> = pins.pipe_in_data,
            pipe_in_ready: O1 = pins.pipe_in_ready, pipe_out_read: I1 = pins.pipe_out_read,
            pipe_out_data: O<16> = pins.pipe_out_data, request_valid: O1 = requests.valid,
            request_data: O<8> = requests.data, request_ready: I1 = requests.ready,
            response_valid: I1 = responses.valid, response_data: I<8> = responses.data,
            response_ready: O1 = responses.ready,
        }
        InputRing<ADDRESS> = link::InputRing<ADDRESS> {
            clock: Clk, clear: I1, selected: I1, put_start: I1 = writes.start,
            put: I1 = writes.valid, put_data: I<8> = writes.data, offset: I<16> = writes.offset,
            commit: I1 = writes.commit, head: O<16>, tail: O<16>, can_run: O1, core_clock: Clk,
            core_reset: I1, read: I1 = bytes.read, data: O<8> = bytes.data,
        }
        OutputRing<ADDRESS> = link::OutputRing<ADDRESS> {
            clock: Clk, fetch: I1 = fetch.valid, offset: I<16> = fetch.data, fetched: O<8>,
            head: O<16>, tail: I<16>, can_run: O1, core_clock: Clk, core_reset: I1,
            write: I1 = bytes.valid, data: I<8> = bytes.data; selected = true
        }
        RegisterFile = link::RegisterFile {
            clock: Clk, selected: I1, put: I1 = writes.valid, put_data: I<8> = writes.data,
            put_offset: I<16> = writes.offset, commit: I1 = writes.commit, fetch: I1 = fetch.valid,
            fetch_offset: I<16> = fetch.data, fetched: O<8>, readings: link::ReadingsIn,
            settings: link::SettingsOut; writes.start = false, analog_readings.analog_ends = 0,
            analog_readings.input_state = 0, analog_readings.input_sync = 0,
            analog_readings.input_gain = 0
        }
        CoderStreamer = gateware::CoderStreamer {
            clock: Clk, video_step: I<32>, sound_step: I<32>, as_rails: I1,
            video_read: O1 = video_bytes.read, video_byte: I<8> = video_bytes.data,
            sound_read: O1 = sound_bytes.read, sound_byte: I<8> = sound_bytes.data,
            line_write: O1 = line_bytes.valid, line_byte: O<8> = line_bytes.data, going: O1,
            video_valid: O1 = media.video.valid, video: O<9> = media.video.data,
            sound_valid: O1 = media.sound.valid, sound: O<64> = media.sound.data, nrz: I1,
            rails: I<2>,
        }
        DecoderStreamer = gateware::DecoderStreamer {
            clock: Clk, as_rails: I1, line_read: O1 = line_bytes.read,
            line_byte: I<8> = line_bytes.data, video_write: O1 = video_bytes.valid,
            video_byte: O<8> = video_bytes.data, sound_write: O1 = sound_bytes.valid,
            sound_byte: O<8> = sound_bytes.data, going: O1, rails: O<2>,
            video_valid: I1 = decoded.video.valid, video: I<9> = decoded.video.data,
            video_line: I<10> = decoded.line, video_pel: I<10> = decoded.pel,
            sound_valid: I1 = decoded.sound.valid, sound: I<64> = decoded.sound.data,
            sound_mark: I1 = decoded.sound_mark, alarms: I<7> = decoded.alarms,
        }
        Gateware<CODERS, DECODERS, RING> = gateware::Gateware<CODERS, DECODERS, RING> {
            host_clock: Clk, uart_rx: I1, uart_tx: O1, pipe_in_write: I1, pipe_in_data: I<16>,
            pipe_in_ready: O1, pipe_out_read: I1, pipe_out_data: O<16>, leds: O<8>, tx_clock: Clk,
            tx_from_rclk: O1, tx_from_oscillator: O1, tx_run: O1, invert_tclk: O1, tpos: O1, tneg: O1,
            rx_clock: Clk, rx_from_rclk: O1, rx_run: O1, rclk: Clk, rails_at_rise: I<2>,
            rails_at_fall: I<2>, converters: converters::ConverterPins; analog.adc_low = 0
        }
    }

    impl<const CODERS: usize, const DECODERS: usize, const RING: usize>
        Gateware<CODERS, DECODERS, RING>
    {
        pub fn new(host_clock_hz: u32, uart_baud: u32) -> Self {
            Self {
                inner: gateware::Gateware::new(host_clock_hz, uart_baud),
                ..Self::default()
            }
        }
    }
}
