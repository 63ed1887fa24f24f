"""Drives the gateware's RGMII pins with cocotbext-eth. Scapy makes and checks the packets."""

import struct

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import Timer, with_timeout
from cocotb_tools.runner import get_runner
from cocotbext.eth import GmiiFrame, RgmiiSink, RgmiiSource
from scapy.layers.inet import ICMP, IP, UDP
from scapy.layers.l2 import ARP, Ether

HOST_MAC, BOARD_MAC = "5a:01:02:03:04:05", "02:56:c0:a8:2d:2d"
HOST, BOARD = "192.168.45.9", "192.168.45.45"
TO_BOARD = Ether(src=HOST_MAC, dst=BOARD_MAC) / IP(src=HOST, dst=BOARD)


def read_request(cookie, address, count):
    header = struct.pack(">2sBBIIII12x", b"VT", 1, 0, cookie, 7, address, count)
    return TO_BOARD / UDP(sport=5000, dport=4473) / header


def assert_checksums(packet, layer):
    remade = packet.copy()
    del remade[IP].chksum, remade[layer].chksum
    assert bytes(remade) == bytes(packet)


@cocotb.test()
async def conversation(dut):
    dut.rxd.value, dut.rx_ctl.value = 0, 0
    await Timer(1, "ns")
    Clock(dut.rxc, 8, "ns").start()
    await Timer(100, "ns")
    source = RgmiiSource(dut.rxd, dut.rx_ctl, dut.rxc)
    sink = RgmiiSink(dut.txd, dut.tx_ctl, dut.txc)

    async def ask(packet):
        await source.send(GmiiFrame.from_payload(bytes(packet)))
        frame = await with_timeout(sink.recv(), 20, "us")
        assert frame.check_fcs() and frame.get_preamble() == b"\x55" * 7 + b"\xd5"
        answer = Ether(bytes(frame.get_payload()))
        assert (answer.src, answer.dst) == (BOARD_MAC, HOST_MAC)
        return answer

    everyone = Ether(src=HOST_MAC, dst="ff:ff:ff:ff:ff:ff")
    arp = (await ask(everyone / ARP(hwsrc=HOST_MAC, psrc=HOST, pdst=BOARD)))[ARP]
    assert (arp.op, arp.hwsrc, arp.psrc, arp.hwdst, arp.pdst) == (2, BOARD_MAC, BOARD, HOST_MAC, HOST)

    ping = TO_BOARD / ICMP(id=3, seq=4) / bytes(range(101))
    pong = await ask(ping)
    assert (pong[ICMP].type, pong[ICMP].seq, pong.load) == (0, 4, ping.load)
    assert_checksums(pong, ICMP)

    damaged = GmiiFrame.from_payload(bytes(ping))
    damaged.data[-1] ^= 1
    await source.send(damaged)

    refusal = await ask(read_request(0, 0, 1))
    assert refusal.load[:4] == b"VT\x81\x01" and len(refusal.load) == 32
    cookie = int.from_bytes(refusal.load[4:8], "big")
    magic = await ask(read_request(cookie, 0, 1))
    assert magic.load[32:] == b"KRTV"
    assert_checksums(magic, UDP)
    good_frames, bad_frames = struct.unpack(">II", (await ask(read_request(cookie, 44, 2))).load[32:])
    assert (good_frames, bad_frames) == (5, 1)


if __name__ == "__main__":
    runner = get_runner("icarus")
    runner.build(sources=["pads.v", "gateware.v"], hdl_toplevel="pads", build_args=["-g2005"])
    runner.test(hdl_toplevel="pads", test_module="rgmii")
