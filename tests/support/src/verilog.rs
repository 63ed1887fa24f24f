//! Reads the port list of an exported core.

pub struct VerilogPort<'a> {
    pub direction: &'a str,
    /// Such as `[7:0]`, or nothing for one bit.
    pub range: &'a str,
    pub name: &'a str,
    /// The comment beside it or above it.
    pub description: String,
}

pub fn verilog_ports<'a>(verilog: &'a str, module: &str) -> Vec<VerilogPort<'a>> {
    let (_, rest) = verilog
        .split_once(&format!("\nmodule {module} (\n"))
        .unwrap();
    let (mut ports, mut comments) = (vec![], vec![]);
    for line in rest.lines().take_while(|&line| line != ");") {
        let (code, comment) = line.split_once("//").unwrap_or((line, ""));
        let words: Vec<_> = code.split_whitespace().collect();
        comments.push(comment.trim());
        if let [direction, _, range @ .., name] = &words[..] {
            ports.push(VerilogPort {
                direction,
                range: range.first().unwrap_or(&""),
                name: name.trim_end_matches(','),
                description: std::mem::take(&mut comments).join(" ").trim().into(),
            });
        }
    }
    ports
}
