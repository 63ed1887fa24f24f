// The scrambler in a frame that starts at any place, with any data, any F bits and any enables.
module proof (input clock, enable, data, f_bit, first_odd, input [7:0] first_index);
    reg started = 0, odd = 0;
    reg [7:0] index = 0;
    wire step = started && enable, scrambled;
    scrambler scrambler(.clock, .enable(step), .bit_index(index), .odd, .data, .scrambled);

    reg [4:0] zeros = 0;
    always @(posedge clock) begin
        started <= 1;
        if (!started && first_index <= 192) {index, odd} <= {first_index, first_odd};
        if (step) begin
            {index, odd} <= index == 192 ? {8'd0, !odd} : {index + 8'd1, odd};
            zeros <= (index == 0 ? f_bit : scrambled) ? 0 : zeros + 1;
        end
    end
    always @* assert (zeros <= 15);
endmodule
