//! The bench that goes with an exported core, as a start for a user's own.

use videotrunk_compiler::PrintedPort;

const CLOCKS: u32 = 500;

pub fn bench(module: &str, ports: &[PrintedPort]) -> String {
    let (mut declarations, mut stimulus, mut checks) =
        (String::new(), String::new(), String::new());
    let mut connections = vec![];
    for PrintedPort {
        name,
        width,
        is_input,
        ..
    } in ports
    {
        connections.push(format!("        .{name}({name})"));
        let range = if *width > 1 {
            format!("[{}:0] ", width - 1)
        } else {
            String::new()
        };
        if !is_input {
            declarations += &format!("    wire {range}{name};\n");
            checks += &format!(
                "            if (^{name} === 1'bx) $fatal(1, \"FAIL: {name} is unknown\");\n"
            );
        } else if name != "clock" && name != "reset" {
            declarations += &format!("    reg {range}{name};\n");
            let random = if *width > 32 {
                "{$random, $random}"
            } else {
                "$random"
            };
            stimulus += &format!("            {name} = {random};\n");
        }
    }
    let connections = connections.join(",\n");
    format!(
        "// A first bench for {module}, to check a tool flow and to build on. It resets the core, gives it
// random inputs, and fails if an output is ever unknown. It does not check what the core computes.

module {module}_bench;
    reg clock = 1'b0;
    reg reset = 1'b1;
{declarations}
    {module} dut (
{connections}
    );

    always #5 clock = !clock;

    initial begin
        repeat ({CLOCKS}) begin
{stimulus}            @(posedge clock);
            @(negedge clock);
            reset = 1'b0;
{checks}        end
        $display(\"PASS: no output of {module} was unknown in {CLOCKS} clocks\");
        $finish;
    end
endmodule
"
    )
}
