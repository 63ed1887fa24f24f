// Whatever its inputs, the first channel never makes the flag's word, in DPCM or in PCM.
module proof(input clock, valid, input [8:0] sample, input [9:0] sample_line, sample_pel);
    wire [5:0] word;
    word_coder word_coder(
        .clock, .samples$valid(valid), .samples$data(sample), .samples$line(sample_line),
        .samples$pel(sample_pel), .words$data(word)
    );
    always @* assert (word != 6'h3F);
endmodule
