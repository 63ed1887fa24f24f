//! Reads the port list of an exported core.

pub struct VerilogPort<'a> {
    pub direction: &'a str,
    /// Such as `[7:0]`, or nothing for one bit.
    pub range: &'a str,
    pub name: &'a str,
    /// It has a comment beside it or above it.
    pub is_described: bool,
}

pub fn verilog_ports<'a>(verilog: &'a str, module: &str) -> Vec<VerilogPort<'a>> {
    let (_, rest) = verilog
        .split_once(&format!("\nmodule {module} (\n"))
        .unwrap();
    let (mut ports, mut follows_comment) = (vec![], false);
    for line in rest.lines().take_while(|&line| line != ");") {
        let (code, comment) = line.split_once("//").unwrap_or((line, ""));
        let words: Vec<_> = code.split_whitespace().collect();
        if let [direction, _, range @ .., name] = &words[..] {
            ports.push(VerilogPort {
                direction,
                range: range.first().unwrap_or(&""),
                name: name.trim_end_matches(','),
                is_described: follows_comment || !comment.is_empty(),
            });
        }
        follows_comment = words.is_empty();
    }
    ports
}
