// A DS3 test set from six cores: a 2^15-1 pattern in M23 frames, in B3ZS, and the same taken apart.
// `clock` is the line's, 44.736 MHz, and a symbol leaves and arrives on each.

`default_nettype none

module prbs_link (
    input  wire        clock,
    input  wire        reset,
    input  wire        inject,    // High for a clock to send one wrong bit.
    output wire        tx_pos,
    output wire        tx_neg,
    input  wire        rx_pos,
    input  wire        rx_neg,
    output wire        in_frame,
    output wire        locked,    // The pattern has been found.
    output wire [31:0] errors,    // The wrong bits since then.
    output wire        fault      // An alarm, or an error in the line code or the frame.
);
    localparam [1:0] PATTERN = 2'd0;

    wire take, pattern_bit, framed_valid, framed_bit;
    wire [6:0] unused_sending;

    // The generator's bit holds until it is asked for the next, which is as the framer takes it.
    prbs_generator generator (
        .reset(reset), .clock(clock), .enable(take), .pattern(PATTERN), .inject(inject),
        .valid(unused_sending[0]), .data(pattern_bit)
    );

    m23_framer framer (
        .reset(reset), .clock(clock), .enable(1'b1), .stuff(7'd0), .x_bit(1'b1),
        .send_ais(1'b0), .send_idle(1'b0), .payload(pattern_bit), .take(take),
        .stuffing(unused_sending[1]), .tributary(unused_sending[4:2]), .x_taken(unused_sending[5]),
        .valid(framed_valid), .data(framed_bit)
    );

    b3zs_encoder encoder (
        .reset(reset), .clock(clock), .enable(framed_valid), .data(framed_bit),
        .valid(unused_sending[6]), .pos(tx_pos), .neg(tx_neg)
    );

    wire line_valid, line_bit, payload_valid, payload;
    wire code_violation, los, ais, idle, rai, f_error, m_error, p_error;
    wire [8:0] unused_receiving;

    b3zs_decoder decoder (
        .reset(reset), .clock(clock), .enable(1'b1), .pos(rx_pos), .neg(rx_neg),
        .valid(line_valid), .data(line_bit), .code_violation(code_violation), .los(los)
    );

    m23_deframer deframer (
        .reset(reset), .clock(clock), .enable(line_valid), .data(line_bit),
        .valid(payload_valid), .payload(payload), .tributary(unused_receiving[2:0]),
        .opportunity(unused_receiving[3]), .stuffed(unused_receiving[4]),
        .frame_start(unused_receiving[5]), .in_frame(in_frame), .ais(ais), .idle(idle), .rai(rai),
        .x_valid(unused_receiving[6]), .x_bit(unused_receiving[7]),
        .f_error(f_error), .m_error(m_error), .p_error(p_error)
    );

    prbs_checker tester (
        .reset(reset), .clock(clock), .enable(payload_valid && in_frame), .pattern(PATTERN),
        .data(payload), .clear(1'b0), .locked(locked), .error(unused_receiving[8]), .errors(errors)
    );

    assign fault = |{code_violation, los, ais, idle, rai, f_error, m_error, p_error};
endmodule

`default_nettype wire
