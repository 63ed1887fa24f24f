// Loops the line back. The link must come up, run clean, and count exactly the errors that are put in.

module prbs_link_bench;
    localparam M_FRAME = 4760;

    reg clock = 1'b0;
    reg reset = 1'b1;
    reg inject = 1'b0;
    wire pos, neg, in_frame, locked, fault;
    wire [31:0] errors;

    prbs_link link (
        .clock(clock), .reset(reset), .inject(inject),
        .tx_pos(pos), .tx_neg(neg), .rx_pos(pos), .rx_neg(neg),
        .in_frame(in_frame), .locked(locked), .errors(errors), .fault(fault)
    );

    always #11 clock = !clock;

    initial begin
        repeat (2) @(negedge clock);
        reset = 1'b0;
        repeat (6 * M_FRAME) @(negedge clock);
        if ({in_frame, locked} !== 2'b11) $fatal(1, "FAIL: the link did not come up");

        repeat (2 * M_FRAME) begin
            @(negedge clock);
            if (fault !== 1'b0 || errors !== 0) $fatal(1, "FAIL: a fault on a clean line");
        end

        repeat (3) begin
            inject = 1'b1;
            @(negedge clock);
            inject = 1'b0;
            repeat (500) @(negedge clock);
        end
        if (errors !== 3 || !locked) $fatal(1, "FAIL: 3 errors were sent, and %0d counted", errors);

        $display("PASS: the link came up, ran clean, and counted 3 errors of 3");
        $finish;
    end
endmodule
