// The gateware behind double-edge pads. Only its Ethernet and host clocks run.
`timescale 1ns / 1ps
module pads (
    input  wire       rxc,
    input  wire [3:0] rxd,
    input  wire       rx_ctl,
    output wire       txc,
    output wire [3:0] txd,
    output wire       tx_ctl
);
    reg tx_clock = 0, host_clock = 0;
    always #4 tx_clock = !tx_clock;
    always #8 host_clock = !host_clock;

    reg [4:0] rose = 0, fell = 0, rx_at_rise = 0, rx_at_fall = 0;
    always @(posedge rxc) {rose, rx_at_rise, rx_at_fall} <= {rx_ctl, rxd, rose, fell};
    always @(negedge rxc) fell <= {rx_ctl, rxd};

    wire [4:0] tx_at_rise, tx_at_fall;
    reg [4:0] first = 0, second = 0;
    always @(posedge tx_clock) {first, second} <= {tx_at_rise, tx_at_fall};
    assign {tx_ctl, txd} = tx_clock ? first : second;
    // The PHY delays the clock.
    assign #2 txc = tx_clock;

    gateware gateware (
        .host_clock(host_clock), .uart_rx(1'b1), .tx_clock(1'b0), .rx_clock(1'b0), .rclk(1'b0),
        .sdram$at_rise(32'd0), .sdram$at_fall(32'd0),
        .rgmii$rx_clock(rxc), .rgmii$rx_at_rise(rx_at_rise), .rgmii$rx_at_fall(rx_at_fall),
        .rgmii$tx_clock(tx_clock), .rgmii$tx_at_rise(tx_at_rise), .rgmii$tx_at_fall(tx_at_fall)
    );
endmodule
