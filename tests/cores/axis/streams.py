"""Drives the AXI4-Stream cores with cocotbext-axi, with random gaps and back-pressure. Each test has its core's name."""

import itertools
import logging
import random
import sys
from pathlib import Path

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles, FallingEdge, RisingEdge, Timer
from cocotb_tools.runner import get_runner
from cocotbext.axi import AxiStreamBus, AxiStreamFrame, AxiStreamSink, AxiStreamSource

PERIOD = 10
core_test = cocotb.test(timeout_time=100_000 * PERIOD, timeout_unit="ns")

LOOP = """module loop;
    assign {0}.rx_enable = {0}.tx_valid, {0}.rx_pos = {0}.tx_pos, {0}.rx_neg = {0}.tx_neg;
endmodule
"""


def pauses(share):
    """Runs of up to eight clocks, about `share` of them paused."""
    while True:
        yield from itertools.repeat(random.random() < share, random.randint(1, 8))


def attach(kind, dut, prefix, share):
    logging.getLogger(f"cocotb.{dut._name}.{prefix}").setLevel(logging.WARNING)
    end = kind(AxiStreamBus.from_prefix(dut, prefix), dut.clock, byte_lanes=1)
    end.set_pause_generator(pauses(share))
    return end


async def clocks(count):
    await Timer(count * PERIOD, "ns")


async def start(dut, **inputs):
    for port in dut:
        if port._name.startswith("s_axis") and port._name.endswith("tvalid"):
            port.value = 0
        if port._name.startswith("m_axis") and port._name.endswith("tready"):
            port.value = 1
    for name, value in inputs.items():
        dut[name].value = value
    dut.reset.value = 1
    Clock(dut.clock, PERIOD, "ns").start(start_high=False)
    await ClockCycles(dut.clock, 2)
    dut.reset.value = 0
    await FallingEdge(dut.clock)


def watch(dut, strobe, *signals):
    """A list that gains the values of `signals` in each clock in which `strobe` is high."""
    seen = []

    async def run():
        while True:
            if not strobe.value:
                await RisingEdge(strobe)
            await FallingEdge(dut.clock)
            if strobe.value:
                seen.append([int(signal.value) for signal in signals])

    cocotb.start_soon(run())
    return seen


def frames(sink):
    return [sink.recv_nowait(compact=False) for _ in range(sink.count())]


def words(count, limit):
    return [random.randrange(limit) for _ in range(count)]


@core_test
async def axis_coder(dut):
    await start(dut, lip_sync=65, x_bit=1, send_ais=0)
    samples, sets = words(2000, 512), words(6, 1 << 64)
    taken_samples = watch(dut, dut.coder.video_valid, dut.coder.video)
    taken_sets = watch(dut, dut.coder.sound_valid, dut.coder.sound)
    attach(AxiStreamSource, dut, "s_axis_video", 0.3).send_nowait(AxiStreamFrame(samples))
    attach(AxiStreamSource, dut, "s_axis_sound", 0.7).send_nowait(AxiStreamFrame(sets))
    await clocks(200)
    underruns = [watch(dut, dut.video_underrun), watch(dut, dut.sound_underrun)]
    before = len(taken_samples)
    # This is 4 sets of sound at 32 kHz, and 1789.8 samples at 4fsc.
    await clocks(5592)
    assert len(taken_samples) - before in (1789, 1790) and len(taken_sets) in (4, 5)
    assert underruns == [[], []]
    await clocks(4200)
    assert taken_samples == [[sample] for sample in samples] and taken_sets == [[one] for one in sets]
    assert all(underruns)


@core_test
async def axis_decoder(dut):
    await start(dut, pos=0, neg=0, nrz=0, black_on_loss=0)
    core = dut.decoder
    # A whole frame would take Icarus an hour, so the raster is started by hand. It then gives sync and black.
    core.picture.started.value, core.playout.next_line.value = 1, 262
    given = watch(dut, core.video_valid, core.video, core.video_line, core.video_pel)
    given_sets = watch(dut, core.sound_valid, core.sound)
    overflows = [watch(dut, dut.video_overflow), watch(dut, dut.sound_overflow)]
    video, sound = attach(AxiStreamSink, dut, "m_axis_video", 0.5), attach(AxiStreamSink, dut, "m_axis_sound", 0.9)
    lines = [await video.recv(compact=False) for _ in range(3)]
    taken = [list(word) for line in lines for word in zip(line.tdata, line.tuser)]
    assert taken == [[sample, int((line, pel) == (1, 0))] for sample, line, pel in given[: len(taken)]]
    assert [len(line.tdata) for line in lines[1:]] == [910, 910] and given[len(taken) - 1][2] == 909
    assert sum(mark for _, mark in taken) == 1 and len({sample for sample, _ in taken}) > 1
    sets = [list(frame.tdata) for frame in frames(sound)]
    assert len(sets) > 3 and len(sets) >= len(given_sets) - 1 and sets == given_sets[: len(sets)]
    assert overflows == [[], []]

    video.set_pause_generator(itertools.repeat(True))
    await clocks(3400)
    assert overflows[0]


async def loop_port(dut, octets, packets):
    """Sends whole packets and a short one, with a gap so long that the line runs dry."""
    await RisingEdge(dut.in_frame)
    source, sink = attach(AxiStreamSource, dut, "s_axis", 0.6), attach(AxiStreamSink, dut, "m_axis", 0.6)
    faults = [watch(dut, fault) for fault in (dut.rx_overflow, dut.code_violation, dut.f_error)]
    # No octet is all ones, so that those which fill a gap can be told apart.
    sent = [words(length, 255) for length in [5] + [octets] * packets]
    for packet in sent:
        source.send_nowait(AxiStreamFrame(packet))
    expected = [entry for packet in sent for entry in enumerate(packet)]

    async def starve():
        # The queue is full, so this is once for each octet that is sent.
        await ClockCycles(dut.s_axis_tready, 40)
        source.set_pause_generator(itertools.chain(itertools.repeat(True, 600), pauses(0.6)))

    cocotb.start_soon(starve())
    underruns, received, partly_filled = watch(dut, dut.tx_underrun), [], 0
    while len(received) < len(expected):
        packet = (await sink.recv()).tdata
        assert len(packet) == octets
        received += [(place, octet) for place, octet in enumerate(packet) if octet != 255]
        partly_filled += 0 < packet.count(255) < octets
    assert received == expected
    assert partly_filled >= 2 and underruns and faults == [[], [], []]
    return sink, faults[0]


@core_test
async def axis_ds1_port(dut):
    await start(dut, esf=0, b8zs=1, send_rai=0, tx_enable=1)
    sink, overflows = await loop_port(dut, 24, 20)
    sink.set_pause_generator(itertools.repeat(True))
    await clocks(400)
    assert overflows


@core_test
async def axis_ds3_port(dut):
    await start(dut, send_rai=0, send_ais=0, tx_enable=1)
    await loop_port(dut, 588, 1)


PTS, DTS_LEAD, SOUND_PTS = 0x1_2345_6789, 3003, 0x0_8765_4321
VIDEO, SOUND, CONTROL, DATA = (random.Random(length).randbytes(length) for length in (400, 128, 20, 100))


def time_stamp(field):
    return (field[0] >> 1 & 7) << 30 | field[1] << 22 | field[2] >> 1 << 15 | field[3] << 7 | field[4] >> 1


@core_test
async def axis_ts_multiplexer(dut):
    pids = {f"{name}_pid": 0x10 + at for at, name in enumerate(["pmt", "video", "sound", "control", "data"])}
    settings = {"rate": 27_000_000, "streams": 15, "mpeg_audio": 0, "frame_rate_code": 4, "profile_and_level": 0x58}
    await start(dut, set_time=0, new_time=0, **pids, **settings)
    sink, overflows = attach(AxiStreamSink, dut, "m_axis", 0.6), watch(dut, dut.overflow)
    packets = [bytes((await sink.recv()).tdata) for _ in range(2)]
    for name, frame in {
        "video": AxiStreamFrame(VIDEO, tuser=[DTS_LEAD << 34 | PTS << 1 | 1, 0]),
        "sound": AxiStreamFrame(SOUND, tuser=SOUND_PTS << 1 | 1),
        "control": AxiStreamFrame(CONTROL),
        "data": AxiStreamFrame(DATA, tuser=len(DATA)),
    }.items():
        attach(AxiStreamSource, dut, f"s_axis_{name}", 0.5).send_nowait(frame)
    packets += [bytes((await sink.recv()).tdata) for _ in range(11)]
    assert all(len(packet) == 188 and packet[0] == 0x47 for packet in packets) and not overflows
    header = next(packet for packet in packets if packet[1:3] == b"\x40\x11").split(b"\0\0\1", 1)[1]
    assert (time_stamp(header[6:]), time_stamp(header[11:])) == (PTS, PTS - DTS_LEAD)
    Path("../sent.ts").write_bytes(b"".join(packets))


@core_test
async def axis_ts_demultiplexer(dut):
    await start(dut)
    # The core finds sync on null packets, and more of them push the last bytes through.
    nulls = (b"\x47\x1f\xff\x10" + b"\xff" * 184) * 5
    stream = nulls + Path("../sent.ts").read_bytes() + nulls
    # The sink is slower than the source, so the core must stall it.
    source, sink = attach(AxiStreamSource, dut, "s_axis", 0.2), attach(AxiStreamSink, dut, "m_axis", 0.9)
    faults = [watch(dut, fault) for fault in (dut.continuity_error, dut.crc_error, dut.sync_error)]
    source.send_nowait(AxiStreamFrame(stream))
    await source.wait()
    await clocks(500)
    streams, stamps, is_copy = [bytearray() for _ in range(4)], [[], [], [], []], False
    for word in frames(sink):
        [byte], [number], [marks] = word.tdata, word.tdest, word.tuser
        if marks & 1 and number == 2:
            is_copy = bool(marks & 2)
        if marks & 5 == 5:
            stamps[number].append(marks >> 3)
        if number != 2 or not is_copy:
            streams[number].append(byte)
    assert streams == [VIDEO, SOUND, CONTROL, DATA] and faults == [[], [], []]
    assert stamps[:2] == [[PTS], [SOUND_PTS, SOUND_PTS]]


if __name__ == "__main__":
    core, runner = sys.argv[1], get_runner("icarus")
    Path("loop.v").write_text(LOOP.format(core))
    loop = ["-s", "loop", str(Path("loop.v").resolve())] if core.endswith("_port") else []
    runner.build(sources=[f"{core}.v"], hdl_toplevel=core, build_args=loop, build_dir=core, timescale=("1ns", "1ps"))
    runner.test(test_module="streams", hdl_toplevel=core, test_filter=f"{core}$", build_dir=core, seed=1)
