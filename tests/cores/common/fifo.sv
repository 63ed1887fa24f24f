// The solver picks any one word as it is written. It must come out, unchanged, after
// just the words that were ahead of it. So none is lost, repeated or reordered.
module proof(input clock, write, read, pick, input [1:0] write_data);
    wire [1:0] read_data;
    wire [2:0] level;
    wire empty, full;
    fifo fifo(.clock, .write, .write_data, .read, .read_data, .level, .empty, .full);

    wire writing = write && !full, reading = read && !empty;
    reg [3:0] held = 0, ahead = 0;
    reg [1:0] picked = 0;
    reg following = 0, due = 0;
    always @(posedge clock) begin
        held <= held + writing - reading;
        due <= following && reading && ahead == 0;
        if (following && reading) begin
            following <= ahead != 0;
            ahead <= ahead - 1;
        end
        if (!following && writing && pick) begin
            following <= 1;
            picked <= write_data;
            ahead <= held - reading;
        end
    end

    always @* begin
        assert (level == held && empty == (held == 0) && full == (held == 7));
        if (due) assert (read_data == picked);
    end
endmodule
