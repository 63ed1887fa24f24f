// For any pels and any restarts, the decoder rebuilds just what the coder's own loop does.
//
// The coder's word is ready in phase 4, and the decoder needs it in phase 0. So the solver
// guesses it, and only runs with right guesses count. Both loops then move in the same clocks.
module proof(input clock, step, restart, input [8:0] pel, input [5:0] guess);
    reg [2:0] count = 0;
    wire [5:0] phase = count == 0 ? step : 1 << count;
    wire [5:0] word;
    wire [8:0] at_coder, at_decoder;
    dpcm_encoder encoder(.clock, .phase, .restart, .pel, .word, .reconstruction(at_coder));
    dpcm_decoder decoder(.clock, .phase, .restart, .word(guess), .pel(at_decoder));

    reg [5:0] guessed = 0;
    always @(posedge clock) begin
        if (phase) count <= phase[5] ? 0 : count + 1;
        if (phase[0]) guessed <= guess;
    end

    always @* begin
        if (phase[4]) assume (word == guessed);
        assert (count < 6 && at_coder == at_decoder);
    end
endmodule
