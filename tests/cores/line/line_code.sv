// An encoder feeds a decoder, with any data and any enables.
// DELAY is the enables that a bit waits in each, and ZEROS the run that must never be sent.
module proof #(parameter DELAY = 0, ZEROS = 0, BALANCE = 0) (input clock, enable, data);
    wire symbol_valid, pos, neg, bit_valid, decoded, code_violation;
    encoder encoder(.clock, .enable, .data, .valid(symbol_valid), .pos, .neg);
    decoder decoder(.clock, .enable(symbol_valid), .pos, .neg, .valid(bit_valid), .data(decoded), .code_violation);

    // The bits on their way, newest in bit 0.
    reg [2 * DELAY + 1:0] sent = 0;
    reg [4:0] waiting = 0;
    reg [3:0] zeros = 0;
    reg signed [3:0] balance = 0;
    always @(posedge clock) begin
        if (enable) sent <= {sent, data};
        waiting <= waiting + enable - bit_valid;
        if (symbol_valid) begin
            zeros <= pos || neg ? 0 : zeros + 1;
            balance <= balance + pos - neg;
        end
    end

    always @* begin
`ifdef ROUND_TRIP
        if (bit_valid) assert (waiting > 0 && decoded == sent[waiting - 1]);
        // No bit is held back for good.
        assert (waiting <= 2 * DELAY + 2);
        // AMI can send too many zeros, which its decoder rightly reports.
        if (ZEROS) assert (!code_violation);
`elsif ZERO_RUN
        assert (zeros < ZEROS);
`elsif DC_BALANCE
        assert (!(pos && neg) && balance >= -$signed(BALANCE) && balance <= $signed(BALANCE));
`endif
    end
endmodule
