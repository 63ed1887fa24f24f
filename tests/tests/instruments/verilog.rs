//! `verilog`.

use videotrunk_tests::Scratch;

/// Exports every core as `MODULE.v`, and gives the modules' names.
fn export_all(scratch: &Scratch) -> Vec<String> {
    let list = scratch.run("verilog --list").stdout;
    let export = |line: &str| {
        let name = line.split(' ').next().unwrap();
        let module = name.replace('-', "_");
        assert_eq!(
            scratch.json(&format!("verilog {name} -o {module}.v"))["module"],
            module
        );
        module
    };
    list.lines().map(export).collect()
}

#[test]
fn every_export_is_documented_and_has_names_of_its_own() {
    let scratch = Scratch::default();
    let manual =
        std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/cores.md")).unwrap();
    let modules = export_all(&scratch);
    assert!(modules.len() > 24);
    for module in modules {
        let text = String::from_utf8(scratch.read(&format!("{module}.v"))).unwrap();
        let (header, code) = text.split_once("\nmodule ").unwrap();
        assert!(
            header.contains("Latency") && header.contains("clock"),
            "{module}"
        );
        let ports = code
            .strip_prefix(&format!("{module}("))
            .unwrap()
            .split(')')
            .next()
            .unwrap();
        let rows: String = manual
            .lines()
            .filter(|row| row.contains(&format!("`{}`", module.replace('_', "-"))))
            .collect();
        for port in ports.split(',').filter(|&port| port != "clock") {
            assert!(
                header
                    .lines()
                    .any(|line| line.split_whitespace().nth(3) == Some(port)),
                "{module}.{port}"
            );
            let is_codec = ["coder", "decoder", "terminal"].contains(&&module[..]);
            assert!(
                is_codec
                    || port == "reset"
                    || rows.contains(&port.replace("$0", "$N").replace("$1", "$N")),
                "the manual lacks {module}.{port}"
            );
        }
        assert!(rows.contains('|'), "the manual lacks {module}");
        assert!(
            code.split("\nmodule ")
                .skip(1)
                .all(|inner| inner.starts_with(&format!("{module}$")))
        );
    }
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn all_exports_compile_side_by_side_in_icarus() {
    let scratch = Scratch::default();
    export_all(&scratch);
    for standard in ["2005", "2012"] {
        assert_eq!(
            scratch.shell(&format!(
                "iverilog -g{standard} -Wimplicit -Wportbind -Wselect-range -o all *.v 2>&1"
            )),
            ""
        );
    }
}

#[test]
#[ignore = "needs Yosys"]
fn each_export_passes_yosys_alone_with_no_latch() {
    let scratch = Scratch::default();
    for module in export_all(&scratch) {
        let checks = "proc; flatten; check -assert; select -assert-none t:$dlatch t:$adlatch t:$dlatchsr t:$sr";
        scratch.shell(&format!(
            "yosys -q -p 'read_verilog {module}.v; hierarchy -check -top {module}; {checks}'"
        ));
    }
}

#[test]
fn a_wrong_call_is_refused() {
    let scratch = Scratch::default();
    scratch.refuses("verilog hdb3 -o x.v", 2, "no core called hdb3");
    scratch.refuses("verilog coder --json", 2, "-o FILE.v");
    scratch.refuses("verilog coder -o absent/x.v", 1, "cannot write");
    assert!(
        scratch
            .run("verilog B3ZS_Encoder")
            .stdout
            .starts_with("// b3zs_encoder")
    );
}
