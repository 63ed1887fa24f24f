// The ULX3S's clock gate and ADC pads, around models of the ECP5's primitives. A clock lasts 22 units.

// The worst that a gate can be: no latch, and an enable that is late.
module DCCA (input CLKI, input CE, output CLKO);
    wire #5 late = CE;
    assign CLKO = CLKI & late;
endmodule

module IDDRX1F (input SCLK, input RST, input D, output reg Q0, output reg Q1);
    reg at_rise, at_fall;
    always @(negedge SCLK) at_fall <= D;
    always @(posedge SCLK) {Q0, Q1, at_rise} <= {at_rise, at_fall, D};
endmodule

module bench;
    reg clock, run, on_fall;
    reg [11:0] pins, on_rise;
    wire gated;
    wire [11:0] sample;
    integer clocks = 0, pulses = 0, cut = 0, rose = 0;

    ulx3s_clock_gate gate (.source(clock), .run(run), .gated(gated));
    ulx3s_adc_pads adc (.clock(clock), .pins(pins), .on_fall(on_fall), .sample(sample));

    always #11 clock = ~clock;
    always #173 run = ~run;
    always @(posedge clock) #5 pins = 12'h15a;
    always @(negedge clock) #5 pins = 12'h0a5;
    always @(posedge clock) clocks = clocks + 1;
    always @(posedge gated) rose = $time;
    always @(negedge gated) if ($time > 50) begin
        pulses = pulses + 1;
        if ($time - rose != 11) cut = cut + 1;
    end

    initial begin
        #1 {clock, run, on_fall} = 3'b010;
        #5000 on_rise = sample;
        on_fall = 1;
        #5000 $display("%0d cut, paused %0d, rise %h, fall %h", cut,
            pulses > clocks / 3 && pulses < 2 * clocks / 3, on_rise, sample);
        $finish;
    end
endmodule
